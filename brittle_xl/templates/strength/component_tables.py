"""The component sheet's tables of elements and of free faces, and whether they are fine enough."""

from brittle_xl.cells.domains import ANY
from brittle_xl.templates.sheet import Book, Field, Table, scaled
from brittle_xl.templates.strength.component_mesh import MeshRecord
from brittle_xl.templates.strength.component_multiaxial import all_or_none

BOTH = "volume and surface"
SIZE_UNIT = '{length_unit}{IF(flaws="surface","²","³")}'
FACES = ("face_sizes", "face_stresses")

STEEPEST = 1.2
"""The most that ln(stress^m) may rise from the table's peak to the true peak. The risk is then 26% higher."""

_STRESSES = {
    "xx": ("Stress xx or 1", ("s1", "sigma1", "s11", "sx", "sxx")),
    "yy": ("Stress yy or 2", ("s2", "sigma2", "s22", "sy", "syy")),
    "zz": ("Stress zz or 3", ("s3", "sigma3", "s33", "sz", "szz")),
    "xy": ("Shear xy", ("s12", "sxy", "txy")),
    "yz": ("Shear yz", ("s23", "syz", "tyz")),
    "zx": ("Shear zx", ("s13", "s31", "sxz", "szx", "xz", "txz")),
}


def shortfall(modulus: str) -> str:
    """The true risk over that from the table, where the stress rises in a straight line to the true peak.

    Across such an element stress^m is nearly exponential, and its mean over its middle value is sinh(x) / x.
    """
    x = f"IF({modulus}*peak_gap>200,200,{modulus}*peak_gap)"
    return f"IF({x}>1E-4,(EXP({x})-EXP(-{x}))/(2*{x}),1)"


def tables(book: Book, mesh: MeshRecord | None) -> tuple[Table, Table]:
    """Name ``table_sizes`` and ``part_stresses``, ``face_areas`` and ``face_stresses``, and the peak's gap.

    The first pair is the volumes, or the areas if surface flaws alone govern.
    """
    stresses = [
        Field(
            f"stress_{part}",
            heading,
            "number" if part == "xx" else "optional number",
            unit="stress_unit",
            domain=ANY,
            aliases=(part, *aliases),
        )
        for part, (heading, aliases) in _STRESSES.items()
    ]
    unit = "{length_unit}³" if mesh else SIZE_UNIT
    size = Field("sizes", "Size", unit=unit, aliases=("volume", "area", "evol", "element volume"))
    help = "Tension is positive. A column left empty counts as 0."
    if mesh:
        help = "Weighted points that have the risk of the whole mesh. Do not change or reject them."
    elements = book.table("elements", "Elements", [size, *stresses], fewest=1, help=help, label="Element")
    fields = [
        Field("face_areas", "Free area", unit="{length_unit}²"),
        Field("face_first", "First stress in the face", unit="stress_unit", domain=ANY),
        Field("face_second", "Second stress in the face", "optional number", unit="stress_unit", domain=ANY),
    ]
    if not mesh:
        help = (
            f'For "{BOTH}" flaws: each free face with its two principal stresses. Leave out planes of'
            " symmetry."
        )
    faces = book.table(
        "surface",
        "Surface",
        fields,
        fewest='IF(flaws="volume and surface",1,0)',
        help=help,
        label="Face",
        when='flaws<>"volume"',
    )
    for table, item in [*((elements, item) for item in stresses[1:]), (faces, fields[2])]:
        all_or_none(book, table, item)

    sizes, block = "used_sizes", _filled("used_stress_xx:used_stress_zx", "used_sizes")
    in_faces = _filled("used_face_first:used_face_second", "used_face_areas")
    book.let("face_stresses", in_faces, faces.rows, 2, when="both_kinds")
    if mesh:
        book.check(
            'AND(flaws="surface",surface_count=0)',
            '"Flaws that govern": this mesh has no surface in tension.',
        )
        both = "{1,0,0,0,0,0}*used_face_first+{0,1,0,0,0,0}*IF(ISNUMBER(used_face_second),used_face_second,0)"
        planar = f'IF(ISNUMBER(used_face_areas),{both},"")'
        sizes, block = f'IF(flaws="surface",used_face_areas,{sizes})', f'IF(flaws="surface",{planar},{block})'
    else:
        book.check(
            'AND(flaws="surface",surface_count>0)',
            '"Flaws that govern": with "surface", the areas go on the sheet Elements. Clear the sheet'
            " Surface,"
            f' or choose "{BOTH}".',
        )
    book.let("table_sizes", sizes, elements.rows)
    book.let("part_stresses", block, elements.rows, 6)
    book.call("greatest", "STRESS_PRINCIPAL", "part_stresses", rows=elements.rows)
    book.let("peak_stress", "MAX(greatest)")
    book.refuse("peak_stress<=0", '"Elements": none is in tension. Tension must be positive.')
    book.let("from_mesh", mesh.is_intact() if mesh else "FALSE")
    book.let("peak_gap", "IF(AND(peak_stress>0,N(true_peak)>peak_stress),LN(true_peak/peak_stress),0)")
    return elements, faces


def _filled(block: str, sizes: str) -> str:
    return f'IF(ISNUMBER({block}),{block},IF(ISNUMBER({sizes}),0,""))'


def whole_part(book: Book, elements: Table, faces: Table) -> None:
    """Name ``part_sizes`` and ``face_sizes``: those of all the copies, allowing for the true peak."""
    book.let("peak_allowance", shortfall("modulus"))
    book.let("part_sizes", scaled("table_sizes", "copies*peak_allowance"), elements.rows)
    factor = f"copies*{shortfall('surface_modulus')}"
    book.let("face_sizes", scaled("used_face_areas", factor), faces.rows, when="both_kinds")


def check_fineness(book: Book) -> None:
    """A table shows nothing of the stress between its rows, so its fineness is judged by the true peak."""
    book.let("steepest_modulus", "MAX(modulus,surface_modulus,growth_modulus)")
    book.let("even_stress", "peak_stress-MIN(greatest)<=1E-6*peak_stress")
    book.let("too_coarse", f"steepest_modulus*peak_gap>{STEEPEST}")
    book.withhold(
        "AND(ISBLANK(true_peak),NOT(from_mesh),NOT(even_stress))",
        'Element stresses miss the peak at the surface: fill in "True peak stress" from the solver\'s'
        " nodes, or import the mesh.",
    )
    book.withhold(
        "too_coarse",
        "The table is too coarse, as its peak is only {peak_stress:4} {stress_unit}: import the mesh with its"
        " nodal stresses, or refine it.",
    )
    book.withhold(
        'AND(flaws<>"surface",ISNUMBER(true_peak),true_peak<0.9*peak_stress)',
        "The true peak stress is below the table's own, {peak_stress:4} {stress_unit}: check both.",
    )
    book.assume(
        "The stress rises in a straight line from the table's peak to the true peak of {true_peak:4}"
        " {stress_unit}. The risk is multiplied by {peak_allowance:4} for that.",
        "peak_gap>0",
    )
    book.assume("Each row of the table is evenly stressed.", "AND(NOT(from_mesh),peak_gap=0)")
    book.assume("The model is the whole part, not a half or a quarter of it.", "copies=1")
    book.assume("The part is {copies} copies of the model.", "copies>1")
