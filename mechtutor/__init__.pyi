from .drawing import draw as draw
from .dynamics.kinetostatics import forces as forces
from .kinematics.assembly_modes import assemblies as assemblies
from .kinematics.batch import solve_batch as solve_batch
from .kinematics.motion import Motion as Motion
from .kinematics.solver import assemble as assemble
from .kinematics.solver import solve as solve
from .machines.catalogue import load as load
from .model.errors import AssemblyError as AssemblyError
from .model.errors import MechanismError as MechanismError
from .model.errors import MechanismWarning as MechanismWarning
from .model.errors import MechtutorError as MechtutorError
from .model.errors import StructureError as StructureError
from .model.files import dumps as dumps
from .model.files import loads as loads
from .model.files import save as save
from .model.mechanism import Mechanism as Mechanism
from .plugins import Topic as Topic
from .structure.assur import decompose as decompose
from .structure.counting import mobility as mobility
from .structure.counting import spatial_mobility as spatial_mobility
from .structure.redundancy import redundancy as redundancy
from .structure.redundancy import self_align as self_align
from .synthesis.optimiser import optimise as optimise
from .widgets.mechanism_view import show as show

__version__: str
