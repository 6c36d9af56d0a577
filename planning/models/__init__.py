from planning.models.audit import Action, AuditEntry
from planning.models.booking import Booking, Position
from planning.models.figures import Figures
from planning.models.fleet import Base, DayOut, Subcontractor
from planning.models.imports import AddressChoice, Upload
from planning.models.operation import Checkpoint, Retention, Worker
from planning.models.plan import Plan, PlanStatus
from planning.models.route import Acceptance, Route, Stop, Unplanned
from planning.models.rules import PricingRule, RuleSet
from planning.models.run import Run, RunKind, RunState
from planning.models.shares import ShareSettings
from planning.models.user import Role, User

__all__ = [
    "Acceptance",
    "Action",
    "AddressChoice",
    "AuditEntry",
    "Base",
    "Booking",
    "Checkpoint",
    "DayOut",
    "Figures",
    "Plan",
    "PlanStatus",
    "Position",
    "PricingRule",
    "Retention",
    "Role",
    "Route",
    "RuleSet",
    "Run",
    "RunKind",
    "RunState",
    "ShareSettings",
    "Stop",
    "Subcontractor",
    "Unplanned",
    "Upload",
    "User",
    "Worker",
]
