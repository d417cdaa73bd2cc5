use dve_format::{WIDTH, edits_within, format};
use dve_syntax::{Fix, SyntaxKind, TextRange, TextSize, parse_model};
use expect_test::{Expect, expect};

const SAMPLE: &str = include_str!("../../dve-syntax/tests/sample.dve");

fn words(text: &str) -> Vec<String> {
    let tokens =
        parse_model(text).syntax().descendants_with_tokens().filter_map(|it| it.into_token());
    tokens.filter(|it| it.kind() != SyntaxKind::Whitespace).map(|it| it.to_string()).collect()
}

#[track_caller]
fn formatted(text: &str) -> String {
    let once = format(text).unwrap();
    assert_eq!(words(&once), words(text));
    assert_eq!(format(&once).unwrap(), once, "the second run differs, for {text:?}");
    once
}

#[track_caller]
fn check(text: &str, expected: Expect) {
    expected.assert_eq(&formatted(text));
}

#[test]
fn every_construct_has_one_layout() {
    check(
        &words(SAMPLE).join(" "),
        expect![[r#"
        const byte N = 2;
        byte turn, flag[N] = {0, 0};
        input int amount = -5..10000;
        channel go;
        channel {byte, int} now[0], queue[4];
        expression right(i, n) { (i + 1) % n }

        process P {
          byte j = 1, v[2] = {1, 2};
          int got;
          state idle, wait, cs;
          init idle;
          commit wait;
          assert cs: turn == 0, wait: j > 0;
          trans
            idle -> wait {
              guard flag[1] == 0, not Q(0).a;
              sync queue!{j, amount};
              effect j = j + 1, turn = 0;
            },
            wait -> cs {},
            -> cs { sync queue?{j, got}; },
            -> idle { sync go?; effect j = input(0..9); };
        }

        process Q(key i, limit) {
          channel wake;
          state a, b;
          init a;
          trans
            a -> b { guard P->j < right(i, limit); sync Q(1 - i)->wake!; }
            b -> a { sync wake?; }
        }

        for (i : 0 .. N - 1) {
          process Q(i, 3);
        }

        process Never {
          state q, r;
          init q;
          accept genbuchi (q), (q, r);
          trans
            q -> r { guard P.cs; };
        }

        property ltl served "G (P.wait -> F P.cs)"
        system async property Never;
    "#]],
    );
}

#[test]
fn long_lines_break_at_the_loosest_place_first() {
    let test = "some_long_name[index + 1] == another_long_name";
    let text = format!(
        "byte v[40] = {{{}0}}; process P {{ trans a -> b {{ guard ({test} || {test} || {test}) && x; \
         effect {}y = 1; }}, -> b {{ guard {test}; effect x = {test}; }}; }} system async;",
        "100, ".repeat(24),
        "counter = counter + 1, ".repeat(5),
    );
    assert!(formatted(&text).lines().all(|line| line.len() <= WIDTH));
    check(
        &text,
        expect![[r#"
        byte v[40] = {100, 100, 100, 100, 100, 100, 100, 100, 100, 100, 100, 100, 100, 100, 100, 100, 100,
          100, 100, 100, 100, 100, 100, 100, 0};

        process P {
          trans
            a -> b {
              guard (some_long_name[index + 1] == another_long_name
                  || some_long_name[index + 1] == another_long_name
                  || some_long_name[index + 1] == another_long_name)
                && x;
              effect counter = counter + 1, counter = counter + 1, counter = counter + 1,
                counter = counter + 1, counter = counter + 1, y = 1;
            },
            -> b {
              guard some_long_name[index + 1] == another_long_name;
              effect x = some_long_name[index + 1] == another_long_name;
            };
        }

        system async;
    "#]],
    );
}

#[test]
fn comments_stay_where_they_are() {
    check(
        "\n// Head.\n\n\n\nbyte x ,   // one\ny/* two */;\n// About P.\nprocess P { // opens\n\n\
         state a;\n\n\ntrans\n// first\na->a{guard x; // why\n},  // after\n/* lead */ a->a{\n// none\n};\n\
         // last\n}\nsystem async; // end\n\n\n/* tail\n  */",
        expect![[r#"
            // Head.

            byte x, // one
              y /* two */;

            // About P.
            process P { // opens
              state a;

              trans
                // first
                a -> a {
                  guard x; // why
                }, // after
                /* lead */ a -> a {
                  // none
                };
              // last
            }

            system async; // end

            /* tail
              */
        "#]],
    );
}

#[test]
fn line_ends_and_a_byte_order_mark_are_kept() {
    for end in ["\r\n", "\r"] {
        assert_eq!(formatted(&SAMPLE.replace('\n', end)), formatted(SAMPLE).replace('\n', end));
    }
    assert_eq!(
        formatted("\u{FEFF}byte a;\r\nbyte b;byte c;\nsystem async;"),
        "\u{FEFF}byte a;\r\nbyte b;\r\nbyte c;\nsystem async;\n"
    );
}

#[test]
fn a_syntax_error_is_the_answer() {
    assert_eq!(
        format("byte x byte y; system async;").unwrap_err().message,
        "missing `;` after this"
    );
}

#[test]
fn a_range_changes_only_its_lines() {
    let text = "byte  a;\n byte  b=1;\n  byte  c;\nsystem async;";
    let second_line = TextRange::new(TextSize::new(12), TextSize::new(21));
    let edits = edits_within(&parse_model(text), second_line).unwrap();
    let fixed = Fix { title: String::new(), edits }.apply(text);
    assert_eq!(fixed, "byte  a;\nbyte b = 1;\n  byte  c;\nsystem async;");
}

#[test]
fn random_layouts_keep_their_words_and_settle_at_once() {
    let long = format!(" /* {} */ ", "wide ".repeat(14));
    let gaps =
        ["\n", "\n\n\n", "\r\n", "\t", " \\\n", " // c\n", "\n// c\n\n", " /* c */ ", " /* c */\n"];
    let gaps = [&gaps[..], &["\n/* c */ ", "\n/* a\nb */\n", " /* a\nb */", &long]].concat();
    let words = words(SAMPLE);
    for seed in 0..300 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut text = String::new();
        for word in &words {
            while random.u64(..2 + seed % 20) == 0 {
                text += gaps[random.usize(..gaps.len())];
            }
            text += &format!("{word} ");
        }
        formatted(&text);
    }
}
