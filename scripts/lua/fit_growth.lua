-- Least squares by golden-section search. Each trial is a whole simulation.

local function read_curve(path)
    local points = {}
    for line in io.lines(path) do
        local hours, biomass = line:match("^%s*([%d.]+)%s*,%s*([%d.]+)%s*$")
        if hours then
            points[#points + 1] = { hours = tonumber(hours), biomass = tonumber(biomass) }
        elseif #points > 0 and line:find("%S") then
            error(path .. ": expected hours,biomass but found " .. line)
        end
    end
    return points
end

local curve = read_curve(floc.text("curve"))

local function misfit(rate_per_hour)
    floc.variable("rate", rate_per_hour / 3600)
    floc.command [[
        clear
        units         si
        atom_style    bio
        region        box block 0 100[um] 0 100[um] 0 100[um]
        create_box    1 box
        create_atoms  1 single 50[um] 50[um] 50[um]
        set           group all biomass 5[mg/L]*vol
        grid          100[um]
        solute        food diffusion 1e-9 initial 200[mg/L]
        fix           grow  all bio/reaction "v_rate * monod(food, 20[mg/L])" biomass 1 food -1/0.5
        fix           solve all diffusion transient
        timestep      1[min]
    ]]
    local sum = 0
    for _, point in ipairs(curve) do
        floc.command(("run %.0f upto post no"):format(point.hours * 60))
        sum = sum + math.log(floc.value("mass(all)/vol/1[mg/L]") / point.biomass) ^ 2
    end
    print(("A rate of %.4f an hour misses by %.3g"):format(rate_per_hour, sum))
    return sum
end

local golden = (math.sqrt(5) - 1) / 2
local near, far = 0.05, 2 -- the ends of the bracket, in either order
local best = far + golden * (near - far)
local least = misfit(best)
while math.abs(far - near) > 1e-3 do
    local trial = near + golden * (far - near)
    local found = misfit(trial)
    if found < least then
        near, best, least = best, trial, found
    else
        near, far = trial, near
    end
end
floc.variable("rate", best / 3600)
