"""`sifgrid table`."""

from pathlib import Path

from ..errors import InputError
from ..files.renaming import replacing
from ..files.writing import refuse_existing
from ..plot import table_error
from ..report import wording
from ..studyfile.study import Study, naming
from ..tables import exports
from ..tables.building import table
from . import pictures
from .output import print_rows


def run_table(path: Path, chosen: Path | None, overwrite: bool) -> None:
    with naming(path):
        study = Study(path)
        arguments, output = study.table_arguments(), study.output(chosen)
        wanted = [] if output.suffix == ".nc" else [(output, exports.format_of(output, None))]
        for export in study.file.table.exports if study.file.table else ():
            target = study.resolve(export.output, beside=output)
            wanted.append((target, exports.format_of(target, export.format)))
        if any(plot.kind != "error" for plot in study.file.plots):
            raise InputError('plots: the only plot of a table is kind = "error".')
        paths = [pictures.picture_path(study, plot, i + 1, output) for i, plot in enumerate(study.file.plots)]
        for target in (output, *(target for target, _ in wanted)):
            refuse_existing(target, overwrite)
        built = table(**arguments)
        # Every export is made before any is written, so a refusal leaves nothing half done.
        rendered = [(target, form, exports.render(built, target, form)) for target, form in wanted]

    built.attrs |= {"title": study.file.title or path.stem, "study": study.text}
    sizes = {name: len(nodes) for name, nodes in built.axes.items()}
    rows = [
        ("study", built.attrs["title"]),
        ("nodes", f"{wording.shape(sizes)} = {built.values.size:,}"),
        ("max_error", f"{built.max_error:.3g}, for rtol {built.attrs['rtol']:g} and atol {built.attrs['atol']:.3g}"),
        ("range", built.attrs["validity"]),
    ]
    # All or none, so that no export that is open in another program stays beside a newer table.
    with replacing(*dict.fromkeys([output, *(target for target, _ in wanted)])):
        if output.suffix == ".nc":
            built.save(output)
            rows.append(("output", str(output)))
        for target, form, (content, error) in rendered:
            exports.write(target, content)
            rows.append((form, f"{target} (error {error:.3g} as its reader interpolates)"))
    for target in paths:
        rows += pictures.save(table_error(built), target, output, overwrite)
    print_rows(rows)
