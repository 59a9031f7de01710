fix           move  all nve/sphere
fix           down  all gravity 10 vector 1 0 -2
fix           floor all wall/gran hooke/history 2000 NULL 20 NULL 0.5 1 zplane 0 NULL
