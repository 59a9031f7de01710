# Numbers that change with any particle's position or velocity, and with any face of the box.
variable where equal xcm(all,x)+2*xcm(all,y)+3*xcm(all,z)+gyration(all)+inertia(all,xy)/mass(all)
variable motion equal vcm(all,x)+2*vcm(all,y)+3*vcm(all,z)+ke(all)+angmom(all,x)+2*angmom(all,y)+3*angmom(all,z)
variable faces equal xlo+2*xhi+3*ylo+5*yhi+7*zlo+11*zhi
