"""One line for each effect, in the order that they are listed.

`EFFECTS` and the public names follow from it. "X as X" tells type checkers that X is exported.
"""
# isort: skip_file

from .fairchild import Fairchild as Fairchild
from .pultec import Pultec as Pultec
from .flatline import Flatline as Flatline
from .captured import Captured as Captured
from .circuit import Circuit as Circuit
from .nam import Nam as Nam
from .gain import Gain as Gain
from .highpass import Highpass as Highpass
from .gate import Gate as Gate
from .leveler import Leveler as Leveler
from .limiter import Limiter as Limiter
from .denoise import Denoise as Denoise
from .deesser import Deesser as Deesser
from .ir import Ir as Ir
from .delay import Delay as Delay
from .reverb import Reverb as Reverb
from .pedals.kinds import TrebleBooster as TrebleBooster
from .pedals.kinds import GermaniumFuzz as GermaniumFuzz
from .pedals.kinds import SustainFuzz as SustainFuzz
from .pedals.kinds import Overdrive as Overdrive
from .pedals.kinds import Distortion as Distortion
from .pedals.kinds import Wah as Wah
from .pedals.kinds import TubePreamp as TubePreamp
from .cabinet import Cabinet as Cabinet
