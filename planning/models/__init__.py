from planning.models.audit import Action, AuditEntry
from planning.models.availability import Approval, Availability
from planning.models.booking import Booking, Position
from planning.models.charger import Charger
from planning.models.correction import Correction
from planning.models.cutoff import Cutoff, CutoffSettings
from planning.models.delivery import (
    Channel,
    Delivery,
    DeliveryState,
    Holding,
    Reminder,
    SentRoute,
    Webhook,
    WebhookFormat,
)
from planning.models.driving import Actual, DriverLink, Event, EventSource, EventState, Progress, RideOutcome
from planning.models.figures import Figures
from planning.models.fleet import Base, DayOut, Subcontractor
from planning.models.history import HistoryEntry
from planning.models.imports import AddressChoice, ColumnMapping, Upload
from planning.models.operation import Checkpoint, Retention, UsedNumbers, Worker
from planning.models.order import Order
from planning.models.plan import Plan, PlanStatus
from planning.models.punctuality import PunctualityTally
from planning.models.road_changes import Closure, SpeedSettings
from planning.models.route import Acceptance, Route, Stop, Unplanned
from planning.models.rules import PricingRule, RuleSet
from planning.models.run import Run, RunKind, RunState
from planning.models.shares import ShareSettings
from planning.models.submission import Submission
from planning.models.telling import CallService, TellingSettings, ToldTime
from planning.models.traffic import TrafficTable
from planning.models.user import Role, TwoFactorRole, User
from planning.models.what_if import Question, Variant

__all__ = [
    "Acceptance",
    "Action",
    "Actual",
    "AddressChoice",
    "Approval",
    "AuditEntry",
    "Availability",
    "Base",
    "Booking",
    "CallService",
    "Channel",
    "Charger",
    "Checkpoint",
    "Closure",
    "Correction",
    "ColumnMapping",
    "Cutoff",
    "CutoffSettings",
    "DayOut",
    "Delivery",
    "DeliveryState",
    "DriverLink",
    "Event",
    "EventSource",
    "EventState",
    "Figures",
    "HistoryEntry",
    "Holding",
    "Order",
    "Plan",
    "PlanStatus",
    "Position",
    "PricingRule",
    "Question",
    "Progress",
    "PunctualityTally",
    "Reminder",
    "Retention",
    "RideOutcome",
    "Role",
    "Route",
    "RuleSet",
    "Run",
    "RunKind",
    "RunState",
    "SentRoute",
    "ShareSettings",
    "SpeedSettings",
    "Stop",
    "Subcontractor",
    "Submission",
    "TellingSettings",
    "ToldTime",
    "TwoFactorRole",
    "TrafficTable",
    "Unplanned",
    "Upload",
    "UsedNumbers",
    "User",
    "Variant",
    "Webhook",
    "WebhookFormat",
    "Worker",
]
