std = "lua54"
read_globals = { "floc" }
max_line_length = 116
