// Lua's own library, changed where it would print past the log, end the process, or spoil `floc -check`.
#include "lua/machine.h"

#include <lualib.h>

static int print(lua_State *state)
{
    const int count = lua_gettop(state);
    for (int k = 1; k <= count; k++) {
        lua_pushstring(state, k > 1 ? "\t" : "");
        luaL_tolstring(state, k, NULL);
        lua_concat(state, k > 1 ? 3 : 2);
    }
    console_print(machine_of(state)->around.console, "%s\n", count > 0 ? lua_tostring(state, -1) : "");
    return 0;
}

static int refuse_exit(lua_State *state)
{
    return luaL_error(state, "os.exit would leave files unfinished; use floc.command(\"quit\")");
}

// What a function that reaches outside does in a check.
enum rehearsed { SKIP, USE_NULL_DEVICE, OPEN_NULL_DEVICE, REDIRECT_WRITING };

// The upvalues are the real function, its `rehearsed`, and the real io.open.
static int guarded(lua_State *state)
{
    const enum rehearsed rehearsed = (enum rehearsed)lua_tointeger(state, lua_upvalueindex(2));
    const bool is_diverted = machine_of(state)->arena.errors->rehearsal &&
                             (rehearsed != REDIRECT_WRITING || strpbrk(luaL_optstring(state, 2, "r"), "wa+"));
    if (is_diverted && rehearsed == SKIP) {
        lua_pushboolean(state, true);
        return 1;
    }
    if (is_diverted && lua_type(state, 1) == LUA_TSTRING) {
        lua_pushstring(state, "/dev/null");
        lua_replace(state, 1);
    }
    lua_pushvalue(state, lua_upvalueindex(is_diverted && rehearsed == OPEN_NULL_DEVICE ? 3 : 1));
    lua_insert(state, 1);
    lua_call(state, lua_gettop(state) - 1, LUA_MULTRET);
    return lua_gettop(state);
}

static void guard(lua_State *state, const char *library, const char *name, enum rehearsed rehearsed)
{
    lua_getglobal(state, "io");
    lua_getglobal(state, library);
    lua_getfield(state, -1, name);
    lua_pushinteger(state, rehearsed);
    lua_getfield(state, -4, "open");
    lua_pushcclosure(state, guarded, 3);
    lua_setfield(state, -2, name);
    lua_pop(state, 2);
}

void open_standard_library(lua_State *state)
{
    luaL_openlibs(state);
    lua_register(state, "print", print);
    guard(state, "os", "execute", SKIP);
    guard(state, "os", "remove", SKIP);
    guard(state, "os", "rename", SKIP);
    guard(state, "io", "output", USE_NULL_DEVICE);
    guard(state, "io", "popen", OPEN_NULL_DEVICE);
    guard(state, "io", "open", REDIRECT_WRITING);

    lua_getglobal(state, "os");
    lua_pushcfunction(state, refuse_exit);
    lua_setfield(state, -2, "exit");
    // Lua would seed it from the clock.
    lua_getglobal(state, "math");
    lua_getfield(state, -1, "randomseed");
    lua_pushinteger(state, 1);
    lua_call(state, 1, 0);
    lua_pop(state, 2);
}
