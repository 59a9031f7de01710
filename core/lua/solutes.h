// floc.solute: a solute's field. It holds only the name, and so outlives any change to the grid.
#ifndef FLOC_LUA_SOLUTES_H
#define FLOC_LUA_SOLUTES_H

#include "lua/machine.h"

// The solute that the string at `position` names.
floc_solute *check_solute(lua_State *state, int position);

#endif
