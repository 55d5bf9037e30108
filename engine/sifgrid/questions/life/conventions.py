"""Other codes' conventions. Each is off unless it is asked for."""

from ...solutions.declaration import Choice

OPTIONS: dict[str, tuple[Choice, ...]] = {
    "crack_shape": ("free", "fixed_ratio", "fixed_length"),
    "surface_factor": ("none", "beta_R"),
    "net_section": ("checked", "ignored"),
}
INPUTS = {"surface_angle_deg": "deg"}
