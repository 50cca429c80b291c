//! `firebox profile`

use firebox_testing::*;

/// In a picture 4 wide, the columns loop 0, 1, 2 and 3 times.
const RAMP: &str = "float one() {
    return 1.0;
}
void mainImage(out vec4 c, vec2 p) {
    for (int i = 0; i < int(p.x); i++) {
        c += one(); c += one();
        if (i == 1) continue;
        c *= 0.5;
    }
    if (p.x > 3.0) discard;
    c.a = 1.0;
}";

#[test]
fn each_line_has_the_mean_and_the_most_runs_of_its_first_statement() {
    let scratch = Scratch::with(RAMP);
    for api in ["desktop", "es"] {
        let profile = scratch
            .run(&format!(
                "profile a.frag --size 4x2 --format json --gl {api}"
            ))
            .json();
        let lines = profile["lines"].as_array().unwrap().iter();
        let counts: Vec<String> = lines
            .map(|line| format!("{} {} {}", line["line"], line["mean"], line["max"]))
            .collect();
        assert_eq!(
            counts,
            [
                "2 3.0 6",
                "5 1.0 1",
                "6 1.5 3",
                "7 1.5 3",
                "8 1.0 2",
                "10 1.0 1",
                "11 0.75 1"
            ]
        );
        assert_eq!(profile["lines"][0]["file"], "a.frag");
    }
}

#[test]
fn the_listing_has_the_counts_and_the_heat_map_brightens_with_the_work() {
    let scratch = Scratch::with(RAMP);
    let text = scratch
        .run("profile a.frag --size 4x2 -o heat.png")
        .ok()
        .text();
    let row = text.lines().find(|row| row.contains("c += one()")).unwrap();
    assert_eq!(
        row.split_whitespace().take(2).collect::<Vec<_>>(),
        ["1.5", "3"]
    );

    let heat = scratch.picture("heat.png");
    let brightness = [0, 1, 2, 3].map(|x| rgb(&heat, x, 0).map(u32::from).iter().sum::<u32>());
    assert!(brightness.is_sorted_by(|a, b| a < b), "{brightness:?}");
    scratch
        .run("profile a.frag -o a.frag.mp4")
        .says(&["one picture"]);
}
