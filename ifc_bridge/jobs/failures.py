"""What the user is told of a job that has no verdict."""

from ifc_bridge.jobs.task import Failure, Outcome

_TEXTS: dict[Failure, tuple[str, str]] = {
    "input": ("{0}", "Hay que corregir los datos: {0}"),
    "time": (
        "The run was stopped at its time limit of {0}, while {doing}. Export the structure alone, or raise the limit.",
        "El cálculo se detuvo en su límite de tiempo de {0}, al {doing}. Exporte solo la estructura, o suba el límite.",
    ),
    "memory": (
        "The run needed more memory than {0}, while {doing}. Export the structure alone, set a larger mesh_size, or "
        "raise the limit.",
        "El cálculo necesitó más memoria que {0}, al {doing}. Exporte solo la estructura, use un mesh_size mayor, o "
        "suba el límite.",
    ),
    "crash": (
        "The run's process ended abruptly ({0}) while {doing}. Damaged geometry or a lack of memory can do that: "
        "export the model again, and please report it if it recurs.",
        "El proceso del cálculo terminó de golpe ({0}) al {doing}. Puede deberse a una geometría dañada o a falta de "
        "memoria: exporte el modelo otra vez y, si se repite, infórmelo.",
    ),
    "defect": (
        "The run failed while {doing}. This is a defect of the program, not of your input; please report it.",
        "El cálculo falló al {doing}. Es un defecto del programa, no de sus datos; por favor, infórmelo.",
    ),
    "machine": (
        "The computer could not run the job or keep its files ({0}). Check its free disk space, and try again.",
        "El equipo no pudo hacer el cálculo o guardar sus archivos ({0}). Revise el espacio en disco y reintente.",
    ),
    "cluster": ("The cluster could not run the job: {0}.", "El clúster no pudo hacer el cálculo: {0}."),
    "cancelled": ("The run was cancelled.", "El cálculo fue cancelado."),
}
_DOING = {
    "waiting": ("starting", "comenzar"),
    "read": ("reading the model", "leer el modelo"),
    "idealise": ("building the analytical model", "construir el modelo analítico"),
    "analyse": ("solving the structure", "resolver la estructura"),
    "design": ("verifying the elements", "verificar los elementos"),
    "write": ("writing the results", "escribir los resultados"),
}


def failed(failure: Failure, fact: object = "", stage: str = "waiting", details: str = "", trace: str = "") -> Outcome:
    error, error_es = (
        text.format(fact, doing=doing) for text, doing in zip(_TEXTS[failure], _DOING[stage], strict=True)
    )
    return Outcome(failure=failure, error=error, error_es=error_es, details=details, trace=trace)


def duration(seconds: float) -> str:
    return f"{seconds / 60:g} min" if seconds >= 120 and seconds % 60 == 0 else f"{seconds:g} s"


def size(memory: float) -> str:
    return f"{memory / 1e9:.0f} GB" if memory % 1e9 == 0 else f"{memory / 1e6:.0f} MB"
