//! A newcomer's slips get a tip that leads on.

use dve_tests::models::counter;

use crate::support::Folder;

#[test]
fn each_slip_is_told_what_to_write() {
    let folder = Folder::with(counter(1));
    for (line, tip) in [
        ("m.dve", "run 'dve check m.dve'"),
        ("verify m.dve", "the commands are check, stats"),
        ("chek m.dve", "'check'"),
        ("--format json check m.dve", "'check --format' exists"),
        ("check m.dve --json", "write '--format json'"),
        ("check m.dve --wrap", "write '--overflow wrap'"),
        ("check m.dve --treads 2", "'--threads'"),
        ("stats m.dve --fair", "only for 'dve check'"),
        ("lint m.dve -D N=1", "only for 'dve check' and 'dve stats'"),
        ("stats m.dve n.dve", "one model at a time"),
        ("check m.dve m.ltl", "write '--ltl m.ltl'"),
        ("check m.dve N=4", "write '-D N=4'"),
        ("check m.dve --formula G F n", "in quotes"),
        ("check m.dve --only deadlock assertion", "commas"),
        ("check m.dve --timeout -1", "seconds above 0"),
        ("check m.dve --timeout 5m", "plain number"),
        ("check m.dve --threads auto", "from 1 to 256"),
        ("check m.dve --threads -1", "from 1 to 256"),
        ("check m.dve --memory -1G", "not a size"),
        ("check m", "Did you mean `m.dve`?"),
        ("fmt .", "Name a file in it"),
        ("graph m.dve --process Q", "it has `P`"),
        ("check m.dve --fast", "--help"),
    ] {
        let ran = folder.run(&Vec::from_iter(line.split(' ')));
        assert!(ran.status == 2 && ran.stderr.contains(tip), "`dve {line}`: {}", ran.stderr);
        for misleading in ["as a value", "verifier"] {
            assert!(!ran.stderr.contains(misleading), "`dve {line}`: {}", ran.stderr);
        }
    }
}
