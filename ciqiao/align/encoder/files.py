"""Finding an encoder's files: in a folder, or by name at Hugging Face."""

import json
import re
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ciqiao.errors import InputError
from ciqiao.runtime.disk import user_path

LIBRARIES = ("huggingface_hub", "safetensors", "tokenizers")
ARCHITECTURES = ("bert", "roberta", "xlm-roberta")
# Data alone. Pickled weights and a model's own code could run anything, and are never fetched.
NEEDED = ("config.json", "tokenizer.json", "model.safetensors")
POOLING = "1_Pooling/config.json"
_is_hub_name = re.compile(r"\w[\w.-]*(/\w[\w.-]*)?", re.ASCII).fullmatch


@dataclass(frozen=True)
class EncoderFiles:
    config: Path
    tokenizer: Path
    weights: Path
    pooling: Path | None


def check_encoder(name: str) -> None:
    """Refuse at once what cannot work. Nothing is imported or downloaded."""
    if not all(map(find_spec, LIBRARIES)):
        raise InputError("--encoder needs the encoder extra: pip install 'ciqiao[encoder]'")
    if user_path(name).is_dir():
        _files_in(user_path(name), name)
    elif not _is_hub_name(name):
        raise InputError(f"{name}: neither a folder nor the name of a model at Hugging Face")


def find_encoder(name: str) -> EncoderFiles:
    """A folder of that name comes first. A download stays in Hugging Face's own cache."""
    check_encoder(name)
    if user_path(name).is_dir():
        return _files_in(user_path(name).resolve(), name)
    return _files_in(_download(name), name)


def read_json(file: Path) -> dict[str, Any]:
    try:
        content = json.loads(file.read_bytes())
    except (OSError, ValueError) as error:
        raise InputError(f"{file}: cannot be read as JSON: {error}") from None
    if not isinstance(content, dict):
        raise InputError(f"{file}: holds no JSON object")
    return content


def _files_in(folder: Path, name: str) -> EncoderFiles:
    if missing := [file for file in NEEDED if not (folder / file).is_file()]:
        raise InputError(f"{name}: has no {' or '.join(missing)}, which an encoder needs")
    config, tokenizer, weights = (folder / file for file in NEEDED)
    options = read_json(config)
    kind = options.get("model_type")
    is_plain = (
        options.get("hidden_act", "gelu") == "gelu"
        and options.get("position_embedding_type", "absolute") == "absolute"
    )
    if kind not in ARCHITECTURES or not is_plain:
        raise InputError(
            f"{name}: is a {'' if is_plain else 'modified '}{kind} model. "
            f"An encoder must be one of: {', '.join(ARCHITECTURES)}."
        )
    pooling = folder / POOLING
    return EncoderFiles(config, tokenizer, weights, pooling if pooling.is_file() else None)


def _download(name: str) -> Path:
    from huggingface_hub import snapshot_download

    try:
        return Path(snapshot_download(name, allow_patterns=[*NEEDED, POOLING]))
    except Exception as error:  # The hub's client raises those of whichever HTTP library it uses.
        cause = str(error).strip().partition("\n")[0]
        raise InputError(
            f"{name}: not a folder, and Hugging Face did not give it: {cause}"
        ) from None
