//! Windows has no process groups, but job objects. Its programs also print in the console's code page.

use std::ptr::{null, null_mut};
use windows_sys::Win32::Foundation::HANDLE;
use windows_sys::Win32::Globalization::MultiByteToWideChar;
use windows_sys::Win32::System::Console::GetConsoleOutputCP;
use windows_sys::Win32::System::JobObjects::{
    AssignProcessToJobObject, CreateJobObjectW, JOB_OBJECT_LIMIT_BREAKAWAY_OK,
    JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE, JOBOBJECT_EXTENDED_LIMIT_INFORMATION,
    JobObjectExtendedLimitInformation, SetInformationJobObject,
};
use windows_sys::Win32::System::Threading::GetCurrentProcess;

/// If this process ends while this lives, however it ends, so does every process that it has started since.
pub struct JobControl(usize);

impl JobControl {
    pub fn start() -> Self {
        // SAFETY: null stands for no attributes and no name. A failure gives a handle that later calls refuse.
        let job = Self(unsafe { CreateJobObjectW(null(), null()) } as usize);
        job.set_limits(JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE);
        // SAFETY: it takes only handles.
        unsafe { AssignProcessToJobObject(job.0 as HANDLE, GetCurrentProcess()) };
        job
    }

    fn set_limits(&self, flags: u32) {
        let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
        limits.BasicLimitInformation.LimitFlags = flags | JOB_OBJECT_LIMIT_BREAKAWAY_OK;
        // SAFETY: the pointer and the size are those of the structure that this class of information has.
        unsafe {
            SetInformationJobObject(
                self.0 as HANDLE,
                JobObjectExtendedLimitInformation,
                (&raw const limits).cast(),
                size_of_val(&limits) as u32,
            )
        };
    }
}

/// After an orderly end, a cache server that a command started lives on. The handle stays open,
/// because closing it could end this process if the limit were still there.
impl Drop for JobControl {
    fn drop(&mut self) {
        self.set_limits(0);
    }
}

/// Without a console, the code page is zero, which stands for the system's.
pub fn decode_console_text(bytes: &[u8]) -> String {
    let length = bytes.len().try_into().unwrap_or(i32::MAX);
    // SAFETY: each length is that of its buffer, and the first call only counts.
    let wide = unsafe {
        let page = GetConsoleOutputCP();
        let mut wide =
            vec![0; MultiByteToWideChar(page, 0, bytes.as_ptr(), length, null_mut(), 0) as usize];
        MultiByteToWideChar(
            page,
            0,
            bytes.as_ptr(),
            length,
            wide.as_mut_ptr(),
            wide.len() as i32,
        );
        wide
    };
    String::from_utf16_lossy(&wide)
}
