-- Quorum sensing, as in quorum.c. Cells give off a signal, and are induced while it stands above a threshold
-- around them. A reaction whose rate reads `induced` then acts as a gene that the signal switches on.
floc.fix {
    name = "quorum",
    summary = "Cells sense their own crowding through a signal",
    arguments = {
        { name = "signal", type = "solute", help = "the solute that cells give off and sense" },
        { name = "secretion", unit = "mol/s", range = "[0,inf)", help = "by each cell" },
        { name = "threshold", unit = "mol/m3", help = "above which a cell is induced" },
    },
    columns = { { name = "induced" } },

    each = function(self, cell)
        cell.induced = cell[self.signal] > self.threshold
        cell:release(self.signal, self.secretion * floc.dt)
    end,
}
