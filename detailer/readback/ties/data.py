"""The notes of a floor's drawing, and what its table and its plan say of each tie."""

import re
from collections.abc import Sequence

from detailer.design.ties import TieRules
from detailer.drawing.ties.notes import project_rows
from detailer.drawing.wording import Words
from detailer.inputs.dxf import Writing
from detailer.kinds.floor.basis import basis_of
from detailer.model.check_ids import CheckId
from detailer.model.inspection import Place
from detailer.model.ties import ALONG_A_LINE, Verdict
from detailer.readback.lines import length_of
from detailer.readback.notation import notations
from detailer.readback.notes import note_entries
from detailer.readback.record import Record
from detailer.readback.tables import RuledTable
from detailer.readback.views import DrawingView, Sheets
from detailer.readback.vocabulary import layers, pattern, wordings

_LABEL = re.compile(r"([A-Z]+\d+) +(\d+ ?[A-Z]\d+)")
_BARS = re.compile(r"(\d{1,3}) ?[A-Z](\d{1,2})")
_IN_TENSION = (*ALONG_A_LINE, "joint", "vertical_wall", "vertical_column", "vertical_seat")


def is_tie_label(text: Writing) -> bool:
    """Whether a text names a tie and its bars, as R1 3T12 does."""
    return text.layer.lower() in layers("title") and bool(_LABEL.fullmatch(text.text))


def compare_basis(sheets: Sheets, rules: TieRules, record: Record) -> None:
    """Compares the notes with the project, in the language in which the sheet has the most of them."""
    given = {term.lower(): (text, place) for term, text, place in note_entries(sheets, "notes.materials")}
    rows = [list(project_rows(rules.floor, basis_of(rules, ()), Words(language))) for language in ("fi", "en")]
    for term, wanted in max(rows, key=lambda own: sum(term.lower() in given for term, _ in own)):
        if term.lower() not in given:
            record.fault(CheckId.INCOMPLETE_NOTES, f"They should give {term}: {wanted}.", None)
        elif not _plain((entry := given[term.lower()])[0]).startswith(_plain(wanted)):
            record.fault(
                CheckId.OTHER_DATA, f'The notes read "{term}: {entry[0]}", and the project has {wanted}.', entry[1]
            )


def _plain(text: str) -> str:
    return " ".join(re.findall(r"\d+(?:\.\d+)?|[^\W\d]+", re.sub(r"(?<=\d),(?=\d)", ".", text.lower()))) + " "


def compare_laps(views: Sequence[DrawingView], rules: TieRules, record: Record) -> None:
    """Notes a lap that is dimensioned too short in the diagrams that draw a tie's bars apart."""
    for view in (view for view in views if pattern("ties.laps").match(view.title)):
        texts = (text.text for text in view.picture.writings if "L=" in text.text)
        sizes = [called.diameter for text in texts for called in notations(text)]
        shortest = min(view.picture.measures, key=lambda measure: length_of(measure.ends), default=None)
        if sizes and shortest and (lap := round(length_of(shortest.ends))) < (needed := round(rules.lap(min(sizes)))):
            note, place = f"The diagram gives a lap of {lap} mm.", view.place(shortest.ends.mean(axis=0))
            record.fault(CheckId.NOTED_LAP, note, place, (needed, lap, "mm"))


def compare_ties(
    plan: DrawingView, tables: Sequence[RuledTable], verdicts: Sequence[Verdict], rules: TieRules, record: Record
) -> None:
    """Compares the force and the bars that the plan and the table write for each tie with those that were checked."""
    by_name = {verdict.tie.name: verdict for verdict in verdicts}
    for text in plan.picture.writings:
        if is_tie_label(text) and (found := _LABEL.fullmatch(text.text)) and found[1] in by_name:
            _compare_bars(found[2], by_name[found[1]], plan.place(text.at), rules, record)
    for table in tables:
        columns = [table.column(wordings(f"tie_table.{key}")) for key in ("name", "force", "bars")]
        for i in range(1, len(table.rows)) if None not in columns else ():
            name, force, bars = (table.cells(i)[column or 0] for column in columns)
            if not (verdict := by_name.get(name)):
                continue
            if (
                re.fullmatch(r"\d+([.,]\d+)?", force)
                and abs((given := float(force.replace(",", "."))) - verdict.finding.demand) > 0.06
            ):
                note = f"The table gives tie {name} another force than the project does."
                record.fault(CheckId.OTHER_DATA, note, table.place(i), (round(verdict.finding.demand, 1), given, "kN"))
            _compare_bars(bars, verdict, table.place(i), rules, record)


def _compare_bars(text: str, verdict: Verdict, place: Place, rules: TieRules, record: Record) -> None:
    """Compares the bars that are written for a tie with those that were read.

    Someone may build by these, so they must carry the force even where the plan's bars are heavier.
    """
    said = sorted(int(size) for count, size in _BARS.findall(text) for _ in range(int(count)))
    tie, drawn = verdict.tie, list(verdict.bars)
    if said == drawn or not verdict.finding.holds or (tie.kind in ALONG_A_LINE and said == drawn[-1:] * len(drawn)):
        return
    held = sum(map(rules.yield_force, said))
    if tie.kind in _IN_TENSION and held < tie.force:
        note = f'Tie {tie.name} is given as "{text}", which is less than the plan\'s callouts give.'
        record.fault(CheckId.NOTED_TIE_BARS, note, place, (round(tie.force / 1e3, 1), round(held / 1e3, 1), "kN"))
    else:
        record.pass_over(
            f"{tie.name} {text}", "The plan's callouts give this tie other bars. Correct this text.", place
        )
