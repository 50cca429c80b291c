//! The live loop in a real terminal, which tmux provides.

use firebox_testing::*;

struct Tmux<'a> {
    scratch: &'a Scratch,
    /// A socket's path must be short, so it is not in the scratch folder.
    socket_folder: tempfile::TempDir,
}

impl<'a> Tmux<'a> {
    /// Runs firebox, and then prints the terminal's settings.
    fn start(scratch: &'a Scratch, arguments: &str) -> Self {
        scratch.write(
            "run.sh",
            format!("sh -c 'echo $$ > pid; exec \"$0\" {arguments}' '{}'; echo status $?; stty -a; sleep 600", firebox().display()),
        );
        let tmux = Self {
            scratch,
            socket_folder: tempfile::tempdir().unwrap(),
        };
        tmux.run("-u -f /dev/null new-session -d -x 80 -y 24 sh run.sh");
        tmux
    }

    fn run(&self, arguments: &str) -> String {
        let socket = self.socket_folder.path().join("socket");
        let arguments = format!("-S {} {arguments}", socket.display());
        Outcome::of(&mut self.scratch.command(tool("tmux"), &arguments)).text()
    }

    #[track_caller]
    fn wait_for(&self, words: &str) -> String {
        wait_until(|| {
            let screen = self.run("capture-pane -p -e");
            ensure(screen.contains(words), &screen).map(|()| screen)
        })
    }

    #[track_caller]
    fn wait_for_restored(&self, status: &str) {
        self.wait_for(status);
        let screen = self.wait_for("icanon");
        assert!(!screen.contains("-icanon"), "{screen}");
        assert!(!screen.contains('▀'), "{screen}");
        let flags = self.run("display-message -p #{alternate_on}#{cursor_flag}");
        assert_eq!(flags, "01\n");
    }
}

impl Drop for Tmux<'_> {
    fn drop(&mut self) {
        self.run("kill-server");
    }
}

#[test]
fn with_no_display_the_terminal_shows_saves_errors_pauses_and_resizes() {
    let scratch = Scratch::with(solid([10, 20, 30]));
    let tmux = Tmux::start(&scratch, "a.frag");
    assert!(tmux.wait_for("48;2;10;20;30m▀").contains("a.frag"));

    scratch.write("a.frag", shader("oops"));
    assert!(tmux.wait_for("a.frag:1:40").contains("48;2;10;20;30m"));
    scratch.write("a.frag", shader("iResolution.xy / 255.0, 0"));
    assert!(!tmux.wait_for("48;2;80;44;0m").contains("oops"));
    tmux.run("resize-window -x 100 -y 30");
    tmux.wait_for("48;2;100;56;0m");

    tmux.run("send-keys ?");
    tmux.wait_for("step one frame");
    tmux.run("send-keys Escape");
    assert!(!tmux.wait_for("a.frag").contains("step one frame"));

    tmux.run("send-keys Space");
    tmux.wait_for("paused at");
    tmux.run("send-keys C-c");
    tmux.wait_for_restored("status 0");
}

#[test]
fn the_terminal_is_restored_when_firebox_is_terminated() {
    let scratch = Scratch::with(solid(RED));
    let tmux = Tmux::start(&scratch, "a.frag --terminal");
    tmux.wait_for("48;2;255;0;0m");
    Outcome::of(scratch.command("sh", "-c").arg("kill -QUIT $(cat pid)")).ok();
    tmux.wait_for_restored("status 131");
}

#[test]
fn a_long_render_shows_its_progress_on_a_terminal() {
    let scratch = Scratch::with(shader("fract(iTime)"));
    let arguments = "render a.frag --size 64x64 --fps 25 --frames 1000000 -o a.gif";
    Tmux::start(&scratch, arguments).wait_for("/1000000 frames");
}

#[test]
fn a_value_is_shown_with_its_line_and_its_range() {
    let scratch = Scratch::with("void main() {\n  vec2 far = vec2(40, 0);\n}");
    let tmux = Tmux::start(&scratch, "a.frag --show 2");
    tmux.wait_for("2: far · a.frag  0..40");
    tmux.wait_for("255;0;0");
}

#[test]
fn values_from_a_controller_are_printed_on_the_restored_screen() {
    for (key, status) in [
        (Some("q"), "status 0"),
        (Some("C-c"), "status 0"),
        (None, "status 143"),
    ] {
        let main = shader("level, 0, 1");
        let scratch = Scratch::with(format!("uniform float level; // = 0\n{main}"));
        let tmux = Tmux::start(&scratch, "a.frag --osc 0");
        let screen = tmux.wait_for("OSC on 127.0.0.1:");
        let after = screen.split("127.0.0.1:").nth(1).unwrap();
        let port: String = after.chars().take_while(char::is_ascii_digit).collect();
        // A message that comes before the shader has built finds no parameter.
        tmux.wait_for("48;2;0;0;255m");
        let message = rosc::OscPacket::Message(rosc::OscMessage {
            addr: "/level".into(),
            args: vec![0.6_f32.into()],
        });
        let socket = std::net::UdpSocket::bind("127.0.0.1:0").unwrap();
        let bytes = rosc::encoder::encode(&message).unwrap();
        socket.send_to(&bytes, format!("127.0.0.1:{port}")).unwrap();
        tmux.wait_for("48;2;153;0;255m");
        match key {
            Some(key) => drop(tmux.run(&format!("send-keys {key}"))),
            None => drop(Outcome::of(scratch.command("sh", "-c").arg("kill $(cat pid)")).ok()),
        }
        tmux.wait_for_restored(status);
        tmux.wait_for("  --set level=0.6\n");
    }
}
