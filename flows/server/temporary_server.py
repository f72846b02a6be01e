"""A Prefect server for one command, run as a process of its own.

Prefect's own temporary server migrates a database, registers blocks and starts services. This one
is only the API, over tables in memory. It prints its address once it is ready, and ends when its
standard input closes, so it cannot outlive a parent that is killed.

If a later Prefect lacks what this imports, it ends without an address, and Prefect's own stands in.
"""

import asyncio
import gc
import os
import socket
import sys
from threading import Thread

_SETTINGS = {
    "PREFECT_API_URL": "",
    "PREFECT_API_DATABASE_CONNECTION_URL": "sqlite+aiosqlite:///:memory:",
    "PREFECT_SERVER_DATABASE_CONNECTION_URL": "sqlite+aiosqlite:///:memory:",
    "PREFECT_SERVER_UI_ENABLED": "false",
}


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


async def _serve() -> None:
    import uvicorn
    from prefect.server.api.server import create_app
    from prefect.server.database import provide_database_interface
    from sqlalchemy.schema import CreateIndex, CreateTable

    database = provide_database_interface()
    async with (await database.engine()).begin() as connection:
        for table in database.Base.metadata.tables.values():
            await connection.execute(CreateTable(table))
            for index in table.indexes:
                # Some indexes are declared twice, which `create_all` trips over.
                await connection.execute(CreateIndex(index, if_not_exists=True))
    server = uvicorn.Server(uvicorn.Config(create_app(ephemeral=True), lifespan="off"))
    gc.freeze()
    gc.enable()
    # Not earlier: on Windows, loading a library can hang while a thread reads standard input.
    Thread(target=_end_with_parent, daemon=True).start()
    listener = socket.create_server(("127.0.0.1", 0))
    print(f"http://127.0.0.1:{listener.getsockname()[1]}/api", flush=True)
    # Nobody reads on, and a full pipe would block the server.
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    await server.serve([listener])


if __name__ == "__main__":
    gc.disable()
    os.environ.update(_SETTINGS)
    asyncio.run(_serve())
