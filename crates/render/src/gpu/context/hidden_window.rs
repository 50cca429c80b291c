//! The window that Windows needs for a context that shows nothing.
//!
//! It is not winit's, because a process has only one event loop, and that may be a host program's.

use std::num::NonZeroIsize;
use std::sync::{LazyLock, mpsc};
use std::{io, mem, ptr, thread};

use raw_window_handle::{RawWindowHandle, Win32WindowHandle};
use windows_sys::Win32::System::LibraryLoader::GetModuleHandleW;
use windows_sys::Win32::UI::WindowsAndMessaging::{
    CS_OWNDC, CreateWindowExW, DefWindowProcW, DispatchMessageW, GetMessageW, MSG, RegisterClassW,
    WNDCLASSW, WS_CLIPCHILDREN, WS_CLIPSIBLINGS, WS_POPUP,
};

use crate::gpu::GpuError;

/// Gives the one hidden window of this process. It is made when first asked for, and never destroyed.
pub fn handle() -> Result<RawWindowHandle, GpuError> {
    static WINDOW: LazyLock<Result<Win32WindowHandle, GpuError>> = LazyLock::new(start);
    WINDOW.clone().map(RawWindowHandle::Win32)
}

/// The window has a thread of its own. It would end with the thread that made it, and other
/// programs' broadcasts would hang on it if its messages went unanswered.
fn start() -> Result<Win32WindowHandle, GpuError> {
    let (sender, receiver) = mpsc::channel();
    let work = move || {
        let window = create();
        let exists = window.is_ok();
        if sender.send(window).is_ok() && exists {
            answer_messages();
        }
    };
    thread::Builder::new()
        .name("hidden window".into())
        .spawn(work)
        .map_err(GpuError::window_system)?;
    receiver
        .recv()
        .map_err(GpuError::window_system)?
        .map_err(GpuError::window_system)
}

fn create() -> io::Result<Win32WindowHandle> {
    let name = windows_sys::w!("firebox hidden window");
    let style = WS_POPUP | WS_CLIPCHILDREN | WS_CLIPSIBLINGS;
    // SAFETY: the name is a static string with its terminator, and zero means "none" in each field left out.
    let instance = unsafe {
        let instance = GetModuleHandleW(ptr::null());
        let class = WNDCLASSW {
            style: CS_OWNDC,
            lpfnWndProc: Some(DefWindowProcW),
            hInstance: instance,
            lpszClassName: name,
            ..mem::zeroed()
        };
        // If this fails, so does making the window.
        RegisterClassW(&class);
        instance
    };
    // SAFETY: the name is as above, and the window has no parent, menu or data.
    let window = unsafe {
        CreateWindowExW(
            0,
            name,
            name,
            style,
            0,
            0,
            1,
            1,
            0,
            0,
            instance,
            ptr::null(),
        )
    };
    let mut handle =
        Win32WindowHandle::new(NonZeroIsize::new(window).ok_or_else(io::Error::last_os_error)?);
    handle.hinstance = NonZeroIsize::new(instance);
    Ok(handle)
}

fn answer_messages() {
    // SAFETY: a message is plain data, and the first call fills it in for the second.
    unsafe {
        let mut message: MSG = mem::zeroed();
        while GetMessageW(&mut message, 0, 0, 0) > 0 {
            DispatchMessageW(&message);
        }
    }
}
