"""Which of the candidate tables make up a model.

Each model has a lead table, which lists its groups. Three steps settle the rest.

1. `models` lists the lead tables. If there are several, the user must name or choose one. A short
   copy on the same sheet is not a model, and neither is a neighbour in another format.
2. `is_related` and `owners` drop the tables that are about other groups, or are closer to another
   lead table.
3. `best` ranks what is left of each kind. If the first place is shared, the user must choose.
"""

import functools
from collections import Counter

from formats.tabular.candidates import Member, SetFormat

# The share of a table's groups that the lead must have. Unrelated models share a few, such as
# detritus, and two models of one sea share most.
_LEAST_SHARE_IF_NAME_IS_SAME = 0.4
_LEAST_SHARE_IF_NAME_FITS = 0.5
_LEAST_SHARE_IF_NAME_DIFFERS = 0.85


class Ranking:
    """`chosen` are the tables that `--choose` names, and `given` those in the user's own file."""

    def __init__(
        self, layout: SetFormat, members: list[Member], chosen: list[Member], given: list[Member]
    ) -> None:
        self.layout, self.members, self.chosen, self.given = layout, members, chosen, given
        self.leads = [member for member in members if member.kind in layout.lead_kinds]
        complete = [
            lead
            for lead in self.leads
            if not _is_excerpt(lead, self.leads) and (lead in given or not lead.is_foreign)
        ]
        titled_pools = {_pool(lead) for lead in complete if lead.is_titled}
        #: Beside a table that is called Basic input, other tables of biomass are not the model.
        self.eligible = [
            lead
            for lead in self.leads
            if (lead in complete and (lead.is_titled or _pool(lead) not in titled_pools))
            or lead in chosen
            or (lead in given and not lead.is_in_whole_file)
        ]
        self._inputs = {lead: found for lead in self.eligible if (found := self._inputs_of(lead))}
        #: The lead of each model. The results of a model go with its inputs.
        self.models = [lead for lead in self.eligible if lead not in self._inputs]
        self._rivals = tuple(lead for lead in self.leads if lead not in self._inputs)
        sheets = {(lead.path, lead.sheet): lead for lead in self.models}
        self._model_counts = Counter(map(_pool, sheets.values()))

    def other_models(self) -> list[Member]:
        """Leads that are read only if chosen, and yet are whole models, so a batch includes them.

        Such a lead has a vital table, such as a diet, that is its own. Or it has trophic levels,
        for groups that no other model has.
        """

        def is_whole(lead: Member) -> bool:
            vital = (member for member in self.members if member.kind in self.layout.vital_kinds)
            if any(self.owners(member) == [lead] for member in vital):
                return True
            return lead.kind != self.layout.lead_kinds[0] and not any(
                _shares_groups(lead, model, _LEAST_SHARE_IF_NAME_FITS) for model in self.models
            )

        return [
            lead
            for lead in self.leads
            if lead.is_in_whole_file and lead not in self.eligible and is_whole(lead)
        ]

    def _inputs_of(self, results: Member) -> Member | None:
        """The one lead of a better kind that has the same groups, under a name that fits."""
        order = self.layout.lead_kinds.index
        fitting = [
            lead
            for lead in self.eligible
            if order(lead.kind) < order(results.kind)
            and not results.name.unnumbered().differs_from(lead.name.unnumbered())
            and _shares_groups(results, lead, _LEAST_SHARE_IF_NAME_FITS)
        ]
        closest = _closest(results, tuple(fitting))
        return closest[0] if len(closest) == 1 else None

    def owners(self, member: Member) -> list[Member]:
        """The leads that a table is closest to. Several models may share one table."""
        if member.kind in self.layout.lead_kinds:
            return [self._inputs.get(member, member)]
        return _closest(member, self._rivals)

    def is_named_apart(self, member: Member, lead: Member) -> bool:
        """Where there is one model, a sheet's name or one such as 'Key flows' names no other."""
        says_nothing = lead.is_in_whole_file or not (member.is_titled or member.name.prefix)
        if _on_one_sheet(member, lead) or (says_nothing and self.is_alone(lead)):
            return False
        return member.name.differs_from(lead.name)

    def is_alone(self, lead: Member) -> bool:
        """Whether no other sheet or file holds a model that could claim the same tables."""
        return self._model_counts[_pool(lead)] == 1

    def is_related(self, member: Member, lead: Member) -> bool:
        """The less its name fits the lead's, the more of a table's groups must."""
        is_apart = self.is_named_apart(member, lead)
        if is_apart and not self.is_alone(lead):
            return False
        if member.kind in self.layout.ungrouped_kinds:
            return True
        if is_apart:
            return _shares_groups(member, lead, _LEAST_SHARE_IF_NAME_DIFFERS)
        if member.name.key != lead.name.key and member.path != lead.path:
            return _shares_groups(member, lead, _LEAST_SHARE_IF_NAME_FITS)
        # Inputs that share a file or a name belong together: unknown groups are then an error.
        has_its_name = member.name.key and lead.kind == self.layout.lead_kinds[0]
        if member.kind in self.layout.vital_kinds and (member.path == lead.path or has_its_name):
            return True
        return _shares_groups(member, lead, _LEAST_SHARE_IF_NAME_IS_SAME)

    def best(self, rivals: list[Member], lead: Member, companions: list[Member]) -> list[Member]:
        """Of the tables of one kind, those in first place."""

        def merit(member: Member) -> tuple[int, ...]:
            fits = not self.is_named_apart(member, lead)
            if member.kind in self.layout.plural_kinds:
                return (fits or member in self.given,)
            name = member.name
            return (
                self.chosen.count(member),  # One choice may name its sheet, and another its cell.
                member in self.given,
                _on_one_sheet(member, lead),
                fits,
                member.is_titled,
                name.shared_count(lead.name),
                any(name.key and name.key == other.name.key for other in companions),
                # bay_diet beats bay_diet_old. A sheet was put in on purpose, so there we ask.
                0 if lead.is_in_whole_file else -len(name.words),
            )

        first = max(map(merit, rivals))
        return [member for member in rivals if merit(member) == first]


@functools.lru_cache(maxsize=4096)  # Each model of a folder asks this of every table in it.
def _closest(member: Member, leads: tuple[Member, ...]) -> list[Member]:
    def closeness(lead: Member) -> tuple[int, ...]:
        return (
            _on_one_sheet(member, lead),
            _shares_groups(member, lead, _LEAST_SHARE_IF_NAME_FITS),
            member.name.shared_count(lead.name),
            member.name.key == lead.name.key and bool(lead.name.key or lead.is_titled),
        )

    scores = {lead: closeness(lead) for lead in leads if _pool(lead) == _pool(member)}
    best = max(scores.values(), default=())
    return [lead for lead, score in scores.items() if score == best]


def _is_excerpt(lead: Member, leads: list[Member]) -> bool:
    """Whether a table repeats a few groups of another on its sheet, as a side calculation does."""
    return any(
        _on_one_sheet(lead, other)
        and 2 * lead.outline.name_count < other.outline.name_count
        and _shares_groups(lead, other, _LEAST_SHARE_IF_NAME_FITS)
        for other in leads
    )


def _pool(member: Member) -> object:
    """Tables go together only within a whole file, or among the loose files of a folder."""
    return member.path if member.is_in_whole_file else None


def _on_one_sheet(member: Member, lead: Member) -> bool:
    return (member.path, member.sheet) == (lead.path, lead.sheet)


def _shares_groups(member: Member, lead: Member, above: float) -> bool:
    share = member.outline.share_listed_in(lead.outline)
    return share is None or share > above
