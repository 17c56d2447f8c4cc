/* Every effect, by the name that it gives TARGETED. The file that includes this defines EFFECT. */
EFFECT(captured)
EFFECT(delay)
EFFECT(fairchild)
EFFECT(flatline)
EFFECT(gain)
EFFECT(gate)
EFFECT(highpass)
EFFECT(pultec)
