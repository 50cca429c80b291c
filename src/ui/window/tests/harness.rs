//! A stand-in for the window's event loop, which a test uses as a person would.

use std::rc::Rc;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::time::Instant;

use egui::{Key, Pos2, Ui, pos2, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};
use firebox_core::geometry::{Rect, Size};
use firebox_core::validate::Precision;
use firebox_render::gpu::Gpu;
use firebox_testing::{Rgb, Scratch, ensure, is_near, wait_until};

use crate::request::LoadRequest;
use crate::session::{
    Command, Compositor, Controllers, Event, InitialLoad, Layout, Scale, Session, SessionSettings,
};
use crate::ui::action::Action;
use crate::ui::window::gui::GuiState;
use crate::ui::window::theme;

const SIZE: Size = Size::new(800, 600);

/// An `EventLoopState` is what the event loop would hold.
pub struct EventLoopState {
    pub gui: GuiState,
    /// These actions need a real window, and were not carried out.
    pub left_over: Vec<Action>,
    events: Receiver<Event>,
    pub session: Session,
}

impl EventLoopState {
    fn run_frame(ui: &mut Ui, state: &mut Self) {
        let Self { gui, session, .. } = state;
        for event in state.events.try_iter() {
            session.handle_event(event);
        }
        session.update(Instant::now());
        let mut actions = Vec::new();
        let area = gui.show(ui, session, SIZE, None, &mut actions);
        session.handle_command(Command::SetPaneArea(area));
        for action in actions {
            state.left_over.extend(gui.perform(action, session));
        }
        session.request_frames(Instant::now());
    }
}

/// A `TestWindow` is the GUI of a paused session. Whatever it is asked to find, it waits for.
pub struct TestWindow(Harness<'static, EventLoopState>);

impl TestWindow {
    /// Opens the folder's `a.frag`.
    pub fn open(scratch: &Scratch) -> Self {
        Self::open_with(scratch, LoadRequest::default())
    }

    /// Opens the folder's `a.frag` with the options of `request`.
    pub fn open_with(scratch: &Scratch, mut request: LoadRequest) -> Self {
        request.paths.push(scratch.path("a.frag"));
        let initial = InitialLoad::load(request, Controllers::default()).unwrap();
        let settings = SessionSettings {
            time: 0.0,
            is_paused: true,
            has_ui: true,
            is_muted: true,
            layout: Layout::Grid,
            scale: Scale::Auto,
            polls: false,
            api: None,
            precision: Precision::High,
        };
        let gpu = Rc::new(Gpu::headless(None).unwrap());
        let (sender, events) = channel();
        let send_event = Arc::new(move |event| _ = sender.send(event));
        let state = EventLoopState {
            gui: GuiState::default(),
            left_over: Vec::new(),
            events,
            session: Session::start(initial, settings, gpu, send_event).unwrap(),
        };
        let builder = Harness::builder()
            .with_size([SIZE.width as f32, SIZE.height as f32])
            .with_context_setup(theme::apply);
        Self(builder.build_ui_state(EventLoopState::run_frame, state))
    }

    /// Gives the session and the rest of the state, to look at or to set up.
    pub fn state(&mut self) -> &mut EventLoopState {
        self.0.state_mut()
    }

    /// Runs frames until `look` succeeds.
    #[track_caller]
    fn wait<T>(&mut self, look: impl Fn(&Harness<'_, EventLoopState>) -> Result<T, String>) -> T {
        wait_until(|| {
            // egui places a panel or a menu by the size that it had in the frame before.
            self.0.run_steps(3);
            look(&self.0)
        })
    }

    /// Gives the place of the widget with this label, once it is there and enabled.
    #[track_caller]
    pub fn find(&mut self, label: &str) -> egui::Rect {
        self.wait(|harness| {
            let node = harness.query_by_label(label);
            let enabled = node.filter(|node| !node.accesskit_node().is_disabled());
            enabled
                .map(|node| node.rect())
                .ok_or(format!("no `{label}`"))
        })
    }

    /// Gives the text of the label that has `words` in it.
    #[track_caller]
    pub fn read(&mut self, words: &str) -> String {
        self.wait(|harness| {
            let label = harness.query_by_label_contains(words);
            let text = label.and_then(|label| label.value());
            text.ok_or(format!("no `{words}`"))
        })
    }

    /// Gives the place of the first character of `code`, in the source view.
    #[track_caller]
    pub fn find_code(&mut self, code: &str) -> Pos2 {
        self.wait(|harness| {
            let line = harness.query_by_label_contains(code);
            let line = line.ok_or(format!("no `{code}`"))?;
            let text = line.value().unwrap();
            let share = (text.find(code).unwrap() as f32 + 0.5) / text.len() as f32;
            Ok(line.rect().lerp_inside(vec2(share, 0.5)))
        })
    }

    /// Clicks the widget with this label.
    #[track_caller]
    pub fn click(&mut self, label: &str) {
        self.slide(label, 0.5);
    }

    /// Clicks a slider at a `share` of its length, from 0 to 1.
    #[track_caller]
    pub fn slide(&mut self, label: &str, share: f32) {
        let rect = self.find(label).shrink(1.0);
        self.drag(
            pos2(rect.left() + share * rect.width(), rect.center().y),
            0.0,
        );
    }

    /// Presses at `start`, and lets go `distance` to the right. With no distance, that is a click.
    pub fn drag(&mut self, start: Pos2, distance: f32) {
        let end = start + vec2(distance, 0.0);
        self.0.hover_at(start);
        self.0.drag_at(start);
        self.0.hover_at(end);
        self.0.drop_at(end);
        self.0.step();
    }

    /// Clicks a field, types `text` and presses Enter. Text replaces a number, and is added to a name.
    #[track_caller]
    pub fn enter(&mut self, label: &str, text: &str) {
        let place = self.find(label).right_center() - vec2(2.0, 0.0);
        self.drag(place, 0.0);
        self.0.event(egui::Event::Text(text.into()));
        self.0.key_press(Key::Enter);
        self.0.step();
    }

    /// Gives the colour in the middle of a pane, once it `is_right`.
    #[track_caller]
    pub fn wait_for_pixel(&mut self, pane: usize, is_right: impl Fn(Rgb) -> bool) -> Rgb {
        self.wait(|harness| {
            let session = &harness.state().session;
            let placement = session.placements().into_iter().find(|it| it.pane == pane);
            let Rect { x, y, size } = placement.ok_or("the pane is not on show")?.picture;
            let middle = (y + size.height / 2) * SIZE.width + x + size.width / 2;
            let mut compositor = Compositor::new(session.gpu().unwrap().clone());
            let picture = compositor.read_picture(session, SIZE.into()).unwrap();
            let [colour @ .., _alpha] = picture.pixels()[middle as usize];
            ensure(is_right(colour), format!("the pane is {colour:?}")).map(|()| colour)
        })
    }

    /// Waits for the middle of the first pane to have `colour`.
    #[track_caller]
    pub fn wait_for(&mut self, colour: Rgb) {
        self.wait_for_pixel(0, |pixel| is_near(pixel, colour));
    }

    /// Waits for `words` in the status line, which tells how a command went.
    #[track_caller]
    pub fn wait_for_status(&mut self, words: &str) {
        self.wait(|harness| {
            let status = harness.state().session.status();
            let text = status.map_or("", |status| &status.text);
            ensure(text.contains(words), format!("the status is `{text}`"))
        });
    }
}

impl Drop for TestWindow {
    /// Every test also checks that the widgets on show can be found by a label.
    fn drop(&mut self) {
        // A worker that is still in the driver as the process ends would crash it.
        self.state().session.stop_workers();
        if !std::thread::panicking() {
            self.0.check_accessibility();
        }
    }
}
