grid          2[um]
solute        cod diffusion 1e-13 initial 0.01 zhi bulk
fix           grow  LIVE bio/reaction 4e-4*monod(cod,1e-4) biomass 1 eps 0.1 cod -1e-3
fix           split LIVE bio/divide diameter 1.3[um]
fix           die   LIVE bio/death type 2 rate 4e-5 remains 0.9999 release cod
fix           shove all bio/relax
fix           solve all diffusion transient
compute       cod   all solute cod amount
