package polish

// worseTol is the part by which a polished point must be worse than the given
// one to be dropped. Less is what the given one gains by missing its rules
// within the verifier's tolerance.
const worseTol = 1e-9
