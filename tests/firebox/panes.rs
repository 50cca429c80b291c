//! Several shaders in one window, and what each is told about its place in it.

use std::os::unix::fs::PermissionsExt;

use firebox_testing::*;
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ClientMessageEvent, ConnectionExt, EventMask, PropMode, SELECTION_NOTIFY_EVENT,
    SelectionNotifyEvent, WindowClass,
};
use x11rb::wrapper::ConnectionExt as _;

/// Green if the pane has this size, with a blue square at its own origin.
fn sized(width: u32, height: u32) -> String {
    shader(&format!(
        "iResolution.xy != vec2({width}, {height}) ? vec3(1, 0, 0) : gl_FragCoord.x < 9.0 && gl_FragCoord.y < 9.0 ? vec3(0, 0, 1) : vec3(0, 1, 0)"
    ))
}

#[test]
fn each_pane_has_its_own_size_origin_reload_and_error() {
    let scratch = Scratch::new();
    for name in ["a", "b", "c", "d"] {
        scratch.write(&format!("s/{name}.frag"), sized(200, 150));
    }
    let live = Live::open(&scratch, "s --size 400x300 --no-ui");
    for [x, y] in [[0, 0], [200, 0], [0, 150], [200, 150]] {
        live.wait_for([x + 100, y + 75], GREEN);
        live.wait_for([x + 8, y + 149], BLUE);
    }
    scratch.write("s/b.frag", "broken");
    scratch.write("s/c.frag", solid(WHITE));
    live.wait_for([100, 225], WHITE);
    scratch.wait_for_log("b.frag");
    assert_eq!([live.pixel([100, 75]), live.pixel([300, 75])], [GREEN; 2]);
}

#[test]
fn panes_come_and_go_with_the_folders_shaders() {
    let scratch = Scratch::new();
    scratch.write("s/a.frag", solid(RED));
    let live = Live::open(&scratch, "s --size 400x150 --no-ui");
    live.wait_for([300, 75], RED);
    scratch.write("s/b.frag", solid(BLUE));
    live.wait_for([300, 75], BLUE);
    live.wait_for([100, 75], RED);

    std::fs::rename(scratch.path("s/a.frag"), scratch.path("s/c.frag")).unwrap();
    live.wait_for([199, 75], BLUE);
    live.wait_for([0, 75], BLUE);
    live.wait_for([200, 75], RED);
    scratch.write("s/c.frag", "#include \"b.frag\"");
    live.wait_for([399, 75], BLUE);
    scratch.write("s/b.frag", sized(400, 150));
    live.wait_for([399, 75], GREEN);
}

#[test]
fn panes_share_one_clock() {
    let scratch = Scratch::with(shader("1, fract(iTime), fract(iTime * 16.0)"));
    let live = Live::open(&scratch, "a.frag a.frag --size 400x150 --no-ui");
    // The pixels on each side of the border between the panes are read at one time.
    let shared_colour = || match live.row([199, 75], 2)[..] {
        [left, right] if left == right && left[0] == 255 => Ok(left),
        _ => Err("the panes differ".to_owned()),
    };
    let first = wait_until(shared_colour);
    wait_until(|| {
        if shared_colour()? == first {
            return Err("they stand still".to_owned());
        }
        Ok(())
    });
}

#[test]
fn the_mouse_is_each_panes_own() {
    let scratch = Scratch::with(shader("vec3(iMouse.xy / 255.0, iMouse.z > 0.0)"));
    scratch.write("b.frag", shader("vec3(u_mouse / 255.0, 1)"));
    let live = Live::open(&scratch, "a.frag a.frag b.frag --size 600x150 --no-ui");
    live.wait_for_pixel([500, 5], |[.., blue]| blue == 255);

    live.input("mousemove 230 109 mousedown 1");
    live.wait_for([300, 5], [30, 40, 255]);
    live.input("mousemove 250 89 mouseup 1 mousemove 470 139");
    live.wait_for([300, 5], [50, 60, 0]);
    live.wait_for([500, 5], [70, 10, 255]);
    assert_eq!(live.pixel([100, 5]), BLACK);
}

#[test]
fn the_window_can_be_resized_and_hidden() {
    let scratch = Scratch::with(sized(320, 100));
    let live = Live::open(&scratch, "a.frag --size 200x150 --no-ui");
    live.wait_for([50, 50], RED);
    live.xdotool("windowsize %1 1 1 windowsize %1 320 100");
    live.wait_for([310, 50], GREEN);

    live.xdotool("windowunmap --sync %1");
    scratch.write("a.frag", solid(WHITE));
    live.xdotool("windowmap --sync %1");
    live.wait_for([310, 50], WHITE);
}

#[test]
fn on_a_dense_display_the_shader_gets_real_pixels_and_the_panel_grows() {
    let scratch = Scratch::with(shader("iResolution.x == 500.0, 1, 0"));
    let mut command = scratch.command(firebox(), "a.frag --size 1000x700");
    let live = Live::start(&scratch, command.env("WINIT_X11_SCALE_FACTOR", "2"));
    live.wait_for([499, 300], [255, 255, 0]);
}

#[test]
fn a_fixed_scale_changes_the_resolution() {
    let scratch = Scratch::with(sized(100, 75));
    Live::open(&scratch, "a.frag --size 200x150 --no-ui --scale 0.5").wait_for([190, 10], GREEN);
}

#[test]
fn it_runs_on_wayland() {
    let scratch = Scratch::with(solid(RED));
    let desktop = Desktop::start();
    // A socket's path must be short.
    let runtime = tempfile::Builder::new()
        .permissions(std::fs::Permissions::from_mode(0o700))
        .tempdir()
        .unwrap();
    let arguments = "--backend=x11-backend.so --use-pixman --shell=kiosk-shell.so --no-config --socket=test --width=800 --height=500 --log=weston.log";
    let _weston = Running::start(
        scratch
            .command(tool("weston"), arguments)
            .env("DISPLAY", &desktop.display)
            .env("XDG_RUNTIME_DIR", runtime.path()),
    );
    wait_until(|| {
        let has_socket = runtime.path().join("test").exists();
        has_socket.then_some(()).ok_or(scratch.read("weston.log"))
    });

    let _firebox = scratch.start(
        scratch
            .command(firebox(), "a.frag")
            .env("WAYLAND_DISPLAY", "test")
            .env("XDG_RUNTIME_DIR", runtime.path()),
    );
    desktop.wait_for([200, 200], RED);
    scratch.write("a.frag", shader("0, 1, fract(iTime)"));
    let first = desktop.wait_for_pixel([200, 200], |[_, green, _]| green == 255);
    desktop.wait_for_pixel([200, 200], |pixel| pixel != first);
}

/// Plays the file manager's part in the XDND protocol.
fn drop_file(desktop: &Desktop, path: &std::path::Path) {
    let (x11, _) = x11rb::connect(Some(&desktop.display)).unwrap();
    let atom = |name: &str| {
        let request = x11.intern_atom(false, name.as_bytes()).unwrap();
        request.reply().unwrap().atom
    };
    let root = x11.setup().roots[0].root;
    let source = x11.generate_id().unwrap();
    let list = atom("text/uri-list");
    let target = x11.get_input_focus().unwrap().reply().unwrap().focus;
    x11.create_window(
        0,
        source,
        root,
        0,
        0,
        1,
        1,
        0,
        WindowClass::INPUT_ONLY,
        0,
        &Default::default(),
    )
    .unwrap();
    x11.set_selection_owner(source, atom("XdndSelection"), 0_u32)
        .unwrap();
    let send = |name: &str, data: [u32; 5]| {
        let message = ClientMessageEvent::new(32, target, atom(name), data);
        let request = x11.send_event(false, target, EventMask::NO_EVENT, message);
        request.unwrap().check().unwrap()
    };
    send("XdndEnter", [source, 5 << 24, list, 0, 0]);
    send("XdndPosition", [source, 0, 0, 0, atom("XdndActionCopy")]);

    let asked = wait_until(|| match x11.poll_for_event().unwrap() {
        Some(Event::SelectionRequest(asked)) => Ok(asked),
        _ => Err("the window did not ask for the file's name".into()),
    });
    let uris = format!("file://{}\r\n", path.display()).into_bytes();
    x11.change_property8(PropMode::REPLACE, target, asked.property, list, &uris)
        .unwrap();
    let answer = SelectionNotifyEvent {
        response_type: SELECTION_NOTIFY_EVENT,
        sequence: 0,
        time: asked.time,
        requestor: target,
        selection: asked.selection,
        target: list,
        property: asked.property,
    };
    x11.send_event(false, target, EventMask::NO_EVENT, answer)
        .unwrap();
    send("XdndDrop", [source, 0, 0, 0, 0]);
}

#[test]
fn a_dropped_file_is_opened_and_followed() {
    let scratch = Scratch::with(solid(RED));
    scratch.write("b.frag", solid(BLUE));
    let live = Live::open(&scratch, "a.frag --size 400x150 --no-ui");
    live.wait_for([100, 75], RED);
    live.xdotool("windowfocus --sync %1");
    drop_file(&live, &scratch.path("b.frag"));
    live.wait_for([100, 75], BLUE);
    scratch.write("b.frag", solid(GREEN));
    live.wait_for([100, 75], GREEN);
    live.input("key Escape");
    live.wait_for([100, 75], RED);
}
