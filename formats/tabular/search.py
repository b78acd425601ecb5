"""Gathering the tables of one model as `ranking` decides, and telling the user what was left."""

from collections import defaultdict
from pathlib import Path

from formats.choosing import CHOOSE_OPTION, names_meant, several_candidates, unknown_choice
from formats.errors import FormatError
from formats.findings import Finding
from formats.phrases import listed
from formats.read_options import ReadOptions
from formats.tabular.candidates import Member, SetFormat, candidates, unknown_tables
from formats.tabular.ranking import Ranking
from formats.tabular.sets import TableSet, choice_names

_MOST_NAMED = 10


def find_set(path: Path, layout: SetFormat, options: ReadOptions | None = None) -> TableSet:
    """The tables of the model in a folder or workbook, or of the model that a file is part of.

    The set is empty if no table lists that model's groups.

    Raises
    ------
    ChoiceError
        If there are several models and none is chosen, or if the choice names no table.
    """
    options = options or ReadOptions()
    ranking = _ranking(path, layout, options)
    leads = _wanted_leads(ranking)
    if len(leads) > 1:
        raise several_candidates(path, "models", choice_names(leads))
    if not leads:
        return TableSet(path, [], options)
    lead = leads[0]
    tables = TableSet(path, [lead], options, lead)
    if lead.is_in_whole_file and not ranking.is_alone(lead):
        tables.model_name = lead.sheet
    ignored = _add_companions(tables, ranking, lead)
    _tell_of_ignored(tables, ignored, layout)
    if lead not in ranking.chosen and (lead not in ranking.given or lead.is_in_whole_file):
        _tell_of_other_leads(tables, ranking, lead)
    tables.unknown = [
        outline
        for file in tables.paths
        for outline in unknown_tables(file, layout)
        if outline.is_mostly_listed_in(lead.outline)
        and (ranking.is_alone(lead) or outline.sheet == lead.sheet)
    ]
    return tables


def model_names(path: Path, layout: SetFormat) -> list[str]:
    """What to choose for each of the models at a path."""
    ranking = _ranking(path, layout, ReadOptions())
    others = [lead for lead in ranking.other_models() if lead.path == path]
    return choice_names([*_wanted_leads(ranking), *others])


def set_files(path: Path, layout: SetFormat, options: ReadOptions | None = None) -> list[Path]:
    """The files that the model at a path is read from, as far as that can be told."""
    try:
        return find_set(path, layout, options).paths or [path]
    except FormatError:
        return [path]


def _ranking(path: Path, layout: SetFormat, options: ReadOptions) -> Ranking:
    members, chosen = candidates(path, layout), []
    for choice in options.choices:
        meant = names_meant(choice, [name for member in members for name in member.choices])
        if not meant:
            raise unknown_choice(path, choice, choice_names(members))
        chosen += [member for member in members if not {*meant}.isdisjoint(member.choices)]
    return Ranking(layout, members, chosen, [member for member in members if member.path == path])


def _wanted_leads(ranking: Ranking) -> list[Member]:
    """Those that the user's choice or file points to. In a folder, loose files come first."""
    models = ranking.models
    for pointers in (ranking.chosen, ranking.given):
        if leads := [member for member in pointers if member in ranking.eligible]:
            return list(dict.fromkeys(ranking.owners(lead)[0] for lead in leads))
    if ranking.given:
        models = [
            lead
            for lead in models
            if any(_may_serve(ranking, member, lead) for member in ranking.given)
        ]
    owners = {lead for member in ranking.chosen for lead in ranking.owners(member)}
    models = [lead for lead in models if lead in owners] or models
    return [lead for lead in models if not lead.is_in_whole_file] or models


def _may_serve(ranking: Ranking, member: Member, lead: Member) -> bool:
    """A file of another model must not replace the table that this one has under its own name."""
    if lead not in ranking.owners(member) or not ranking.is_related(member, lead):
        return False
    return not ranking.is_named_apart(member, lead) or all(
        other.kind != member.kind or ranking.is_named_apart(other, lead)
        for other in ranking.members
    )


def _add_companions(tables: TableSet, ranking: Ranking, lead: Member) -> list[Member]:
    """Add the best table of each kind. Return those that belong to no model here."""
    by_kind, ignored = defaultdict[str, list[Member]](list), []
    for member in ranking.members:
        is_ours = lead in ranking.owners(member)
        if member.kind in ranking.layout.lead_kinds:
            by_kind[member.kind] += [member] if is_ours and member is not lead else []
        elif member in ranking.chosen or (is_ours and ranking.is_related(member, lead)):
            by_kind[member.kind].append(member)
        elif is_ours:
            ignored.append(member)
    related = [member for rivals in by_kind.values() for member in rivals]
    for kind, rivals in by_kind.items():
        companions = [member for member in related if member.kind != kind]
        best = ranking.best(rivals, lead, companions) if rivals else []
        tables.members += best
        for member in best:
            if member not in ranking.chosen:
                tables.doubts[member] = _doubts(ranking, member, rivals, lead)
    return ignored


def _doubts(ranking: Ranking, member: Member, rivals: list[Member], lead: Member) -> list[Finding]:
    doubts = []
    if ranking.is_named_apart(member, lead):
        problem = "this table is read as part of the model, although it is named differently."
        remedy = "If it belongs to another model, move it to another folder."
        doubts.append(Finding("warning", str(member), problem, remedy))
    is_settled = member in ranking.given and not member.is_in_whole_file
    if len(rivals) > 1 and not is_settled and member.kind not in ranking.layout.plural_kinds:
        names = dict(zip(rivals, choice_names(rivals), strict=True))
        others = listed(
            [f"'{name}'" for rival, name in names.items() if rival is not member], _MOST_NAMED
        )
        problem = f"it is read as the table of {member.kind}, and not {others}."
        doubts.append(
            Finding("warning", str(member), problem, f"To read another, use {CHOOSE_OPTION}.")
        )
    return doubts


def _tell_of_ignored(tables: TableSet, ignored: list[Member], layout: SetFormat) -> None:
    for member in ignored:
        is_missed = member.kind in layout.vital_kinds and not tables.of_kind(member.kind)
        problem = "this table is ignored, because its name or its groups do not fit the model."
        remedy = f"If it is the model's table of {member.kind}, give it with {CHOOSE_OPTION}."
        (tables.warn if is_missed else tables.note)(str(member), problem, remedy)


def _tell_of_other_leads(tables: TableSet, ranking: Ranking, lead: Member) -> None:
    """A variant of this model, or another in the same workbook, may be what the user wanted."""
    others = [other for other in ranking.leads if not (other in tables.members or other.is_foreign)]
    names = dict(zip(others, choice_names([*others, lead]), strict=False))
    for other in others:
        is_variant = other.outline.is_mostly_listed_in(lead.outline)
        is_near = other.path == lead.path or (is_variant and not other.is_in_whole_file)
        if not (other in ranking.eligible and is_near):
            problem = f"it also lists groups, but {lead} is read."
            remedy = f"To read it instead, give --choose '{names[other]}' (in Python, choose=)."
            (tables.warn if is_near else tables.note)(str(other), problem, remedy)
