"""The "bounds" and "certificates" of a result file."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any

from upmsp.instances.bounds import Bounds
from upmsp.instances.certificate import AnyCertificate, Certificate, RateCertificate
from upmsp.instances.errors import InputError, unknown
from upmsp.instances.files.entries import entry, pairs_entry, time_entry

_KINDS: dict[str, type[AnyCertificate]] = {"prices": Certificate, "rates": RateCertificate}


def bounds_to_entry(bounds: Bounds) -> dict[str, Any]:
    return _three_keys(bounds) | ({"certified": _three_keys(bounds.certified)} if bounds.certified else {})


def certificates_to_entry(certificates: Sequence[AnyCertificate]) -> list[dict[str, Any]]:
    """Offsets take the most room, so they are written only where they differ from those before."""
    entries, offsets = [], None
    for certificate in certificates:
        kind = next(name for name, made in _KINDS.items() if isinstance(certificate, made))
        entries.append({"kind": kind} | vars(certificate))
        if isinstance(certificate, RateCertificate):
            if certificate.offsets == offsets:
                del entries[-1]["offsets"]
            offsets = certificate.offsets
    return entries


def read_bounds(document: Mapping[str, Any]) -> Bounds | None:
    """The bounds of a result's document, without their certificates."""
    if not (stated := entry(document, "bounds", dict, None)):
        return None
    certified = entry(stated, "certified", dict, None)
    return dataclasses.replace(_bounds(stated), certified=_bounds(certified) if certified else None)


def read_certificates(document: Mapping[str, Any]) -> tuple[AnyCertificate, ...]:
    certificates, offsets = [], None
    for number, stored in enumerate(entry(document, "certificates", list, []), 1):
        try:
            if (kind := entry(stored, "kind", str, "")) not in _KINDS:
                raise unknown("kind", kind, _KINDS)
            offsets = stored.get("offsets", offsets)
            values = stored | {"offsets": offsets}
            certificates.append(_KINDS[kind](*(values.get(field.name) for field in dataclasses.fields(_KINDS[kind]))))
        except InputError as error:
            raise InputError(f"certificate {number}: {error}") from None
    return tuple(certificates)


def _three_keys(bounds: Bounds) -> dict[str, Any]:
    pairs = [list(pair) for pair in bounds.under_cap]
    return {"makespan": bounds.makespan, "tardiness": bounds.tardiness, "under_cap": pairs}


def _bounds(stated: dict[str, Any]) -> Bounds:
    return Bounds(time_entry(stated, "makespan"), time_entry(stated, "tardiness"), pairs_entry(stated, "under_cap"))
