import textwrap

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wellcited.diagnostics import RuleError, Source
from wellcited.language import library
from wellcited.language.parser import formatter
from wellcited.language.parser.file_parser import parse


def formatted(text):
    return formatter.formatted(Source("test.rules", text))


def test_the_layout():
    untidy = """

        # About the file.
        paragraph   13(h)  "Two  spaces"  also  cited as 14(h) ,1.2.3
             |Says why.
             |


             x : USD / bbl=-f( a ,b )*( 1- 5 % )#   kept
             y = not(a
                        and(b or

                   c)
             )   or d
             z=by  x
                        from 1  below 2 :no
               # Set aside.
             # w = 1

        # About 14.
        paragraph 14 deleted
        paragraph 15 deleted
           # The end."""
    assert formatted(textwrap.dedent(untidy)) == textwrap.dedent("""\
        # About the file.
        paragraph 13(h) "Two  spaces" also cited as 14(h), 1.2.3
          | Says why.
          |

          x: USD/bbl = -f(a, b) * (1 - 5%)  #   kept
          y = not (a
            and (b or
              c)
          ) or d
          z = by x
            from 1 below 2: no
          # Set aside.
          # w = 1

        # About 14.
        paragraph 14 deleted

        paragraph 15 deleted
        # The end.
        """)


def test_a_result_that_means_something_else_is_refused(monkeypatch):
    monkeypatch.setattr(formatter, "INDENT", "")
    with pytest.raises(RuleError, match="would change its meaning"):
        formatted("paragraph 1\n  x = 1\n")


def test_the_shipped_rules_come_back_from_another_layout():
    for source in library.load("sp-ep-recovery").sources:
        tidy = formatted(source.text)
        lines = (line[: len(line) - len(line.lstrip())] * 2 + line + "  " for line in tidy.split("\n"))
        assert formatted("\n".join(lines)) == tidy


# Programs are generated tidy. A ~ marks where a space is optional, ` where one may be added, and @ a place
# where the line may break.
def shaped(*shapes, of):
    return st.one_of(
        st.tuples(*[of] * shape.count("{}")).map(lambda parts, shape=shape: shape.format(*parts))
        for shape in shapes
    )


atoms = st.sampled_from(
    ["a", "t.b", "order", "no", '"x  # y"', "25`%", "$4.50/bbl", "$3 million", "2026-01-31"]
)
values = st.recursive(
    atoms,
    lambda inner: shaped(
        *("(`{} @+~{}`)", "(`{}~*~{}`)", "(`{} - @{}`)", "(`{} /~{}`)", "(`-`{}`)", "f`(`{}`,~@{}`)"),
        *("(`{} @and not {}`)", "(`{}~<=~{}`)", "(`{} is at least {}`)", "(`{} is not given`)"),
        *("(`if {} @then {} @else {}`)", "(`lesser of {} and {}`)", "(`sum of {} where {}`)"),
        *("(`{} rounded down to {}`)", "(`{} with a~=~{}`)", "[`{}`, {}`]"),
        of=inner,
    ),
    max_leaves=6,
)
statements = shaped(
    "x`:~USD`/`bbl~=~@{}",
    "# a  comment\nparameter p~=~{}  # a remark\n\t|~A summary.\n\tat least 0`%`, at most 5`%",
    "rule r overrides s`,~@t\n\twhen {}\n\n\tx~=~{}",
    'x~=~by a\n\tfrom 1 below 2`:~{}\n\t\tsource "it"\n\totherwise`:~by b\n\t\tyes`,~no`:~{}',
    "table t\n\tb`:~yes`/`no`,~default {}",
    'warn w when {}\n\tsay "it"',
    'example "it"\n\tgiven a~=~{}\n\texpect x~=~{}',
    of=values,
)


@settings(max_examples=150)
@given(st.lists(statements, min_size=1, max_size=3), st.randoms(use_true_random=True), st.booleans())
def test_any_layout_of_a_program_comes_to_one_with_its_meaning(parts, random, breaks):
    shape = 'paragraph 1(a) "It"\n' + textwrap.indent("\n".join(parts), "\t") + "\n"
    tidy = shape.translate(str.maketrans({"~": " ", "`": "", "@": "", "\t": "  "}))
    step = random.choice([" ", "   ", "\t", "     "])
    choices = {
        "~": ["", " ", "   "],
        "`": ["", " "],
        "@": ["", f"\n{step * 6}", f" # why\n\n{step * 7}"] if breaks else [""],
        "\t": [step],
        "\n": ["\n", "  \n"],
    }
    untidy = "".join(random.choice(choices.get(character, [character])) for character in shape)
    result = formatted(untidy)
    assert formatted(result) == result
    assert parse(Source("", result)).declarations == parse(Source("", tidy)).declarations
    assert result.count("#") == untidy.count("#")
    assert breaks or result == tidy
