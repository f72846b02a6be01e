"""Where and with what resources a job runs."""

from pydantic import Field

from ciqiao.settings.section import Section


class RunSettings(Section):
    """Where and with what resources a job runs."""

    shard_characters: int = Field(default=4_000_000, ge=100)
    """Characters in each stored piece of a corpus. Results do not depend on it."""
    memory_gb: float = Field(default=4.0, ge=1)
    """Memory to stay within, in GB. It limits how many tasks run at once."""
    keep_intermediates: bool = False
    """Keep the large checkpoints after a job: several times the disk, but quicker changes."""
    dask_address: str | None = None
    """A Dask scheduler, such as tcp://host:8786, whose workers share the workspace's disk."""
    telemetry: bool = False
    """Let Prefect send its usage statistics."""
