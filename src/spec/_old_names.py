"""For each module, the names that it had in an earlier release and no longer has itself.

`_moved.py` serves these and no others. `tox -e releases` checks the table against the releases.
"""

OLD_NAMES = {
    "arguments": "memory_limit require_memory",
    "assembly": "Operator",
    "cli.check": "BOUNDARIES FILE_OPTIONS MESH_OPTIONS",
    "cli.market": "BANNER INTEGER MAX_UNKNOWNS REAL UNFINISHED check_size read",
    "cli.supervisor": "BAD_INPUT JSON_VERSION",
    "conformance.processes": "WATCHDOG",
    "formats.files": "nodes",
    "formats.headings": "GENERIC",
    "formats.layouts": (
        "BY_CHANCE NODE_HINTS NODE_NAMES NOT_NODES SHOWN chosen_nodes nodes nodes_in"
    ),
    "formats.tables": "LAYOUTS REAL octave_variables read",
    "formats.text": "plain",
    "proof.balls": "BITS Element Operator Rows ball element line midpoints tensor",
    "proof.barriers": (
        "Certificate NodeClass Piece ProofError Statement balls check classes p2 window_nodes "
        "window_operator"
    ),
    "proof.classification": "Answer Corner Problem ProofError classify theorems",
    "proof.inverse": (
        "Entries FloatInverse MAX_DENSE MAX_REFINED MAX_UNKNOWNS SINGULAR Verdict all_hold balls "
        "certify decide too_large"
    ),
    "proof.matrix.bounded": (
        "Bounded EPS Entries Indices LEAST Rows Step combination midpoints of_rows precision "
        "ratio refilled"
    ),
    "proof.matrix.certificates": "Bounded Bounds Checker Cover EPS FLOOR ProofError refilled tame",
    "proof.matrix.enclosure": "BLOCK FloatInverse",
    "proof.matrix.entries": (
        "Entries Rows balls exact midpoints of_matrix of_rows precision ratio square vetted"
    ),
    "proof.matrix.inverse": (
        "Bounded Entries FloatInverse SINGULAR decide plainly_singular refilled too_large"
    ),
    "proof.meshes.balls": "Operator",
    "proof.meshes.bracket": "Corner Problem balls is_wall",
    "proof.meshes.coverage": (
        "MAX_ROUND_OFF STATEMENTS Scheme Uniform as_uniform by_theorem is_wall limits theorems_for"
    ),
    "proof.meshes.faces": "is_wall",
    "proof.meshes.problem": (
        "BOUNDARIES Problem Rows Verdict all_hold balls grid_index inverse unknowns"
    ),
    "proof.meshes.question": "is_wall",
    "proof.meshes.scheme": (
        "Axis Bounded Coefficient EPS Floats Indices Mesh Problem Rows Scheme Step Term Verdict "
        "all_hold ball balls by_point extremes precision terms width_range"
    ),
    "proof.theorems": (
        "Certificate DIRECTORY MARGIN ProofError STATEMENTS Statement barriers path proved store"
    ),
    "questions._advice.blame": "as_an_aside negative_diagonal",
    "questions._advice.causes": "CONVECTIVE convection",
    "questions._advice.cures": "verified",
    "questions._advice.for_a_step": "with_assumptions",
    "questions._advice.last_digits": "Entries notes of_matrix",
    "questions._advice.step_search": "NEVER TRIALS advise is_too_long scales",
    "questions.answers": "passing with_reach",
    "questions.deferred": "FROM_THE_CHECKER FROM_THE_REACH",
    "questions.direct": (
        "Axis BOX CELLS Corner Indices LONG MAX_CORNER MAX_DEGREE Mesh Problem ProofError QUICK "
        "Question Scheme System Verdict Witness are_monotone ball balls grid_index inverse "
        "most_entries precision renumbered unknowns"
    ),
    "questions.extent": "HARMLESS bound_in_words deepest_share",
    "questions.positivity": "ROUNDED",
    "questions.routes": (
        "BYTES Bounded Checker Entries Indices MAX_ENTRIES QUICK Search System memory_limit "
        "most_entries renumbered"
    ),
    "questions.shipped": "STATEMENTS",
    "search._combinations": "find",  # private, but a claim's test of release 0.7 calls it
    "search.large": (
        "Bounds Boxes Checker Floats MAX_ROW MAX_STUCK MAX_SUSPECTS Patches SIZES Search Solver "
        "Verdict refilled"
    ),
    "search.patches": "Cover Patches SIZES",
    "solver": (
        "Axis FastInverse MAX_ITERATIONS MAX_REFINEMENTS SINGULAR SPARSE_LU_NODES axis_mass "
        "interior_mask line_bands stiffness_matrix"
    ),
}
