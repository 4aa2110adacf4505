//! Functions and macros that some C libraries have and others lack. If one of these is not found, it is absent.

const KNOWN: &str = "_aligned_malloc _fseeki64 _ftelli64 _gmtime64 _gmtime64_s _snprintf _stat64 _strdup _stricmp _strnicmp \
    _strtoi64 _vsnprintf accept4 access alarm aligned_alloc alloca arc4random arc4random_addrandom \
    arc4random_buf arc4random_uniform asprintf backtrace basename bcopy bzero chmod chown chroot \
    clock_gettime clock_nanosleep close_range closefrom closesocket copy_file_range copyfile ctime_r daemon \
    dirfd dladdr dlopen dup2 dup3 eaccess epoll_create epoll_create1 epoll_ctl epoll_pwait2 eventfd \
    explicit_bzero explicit_memset faccessat fallocate fchmod fchown fcntl fd_mask fdatasync fdopendir ffs \
    flock fls fmemopen fnmatch fopen64 fopencookie fork freezero fseeko fseeko64 fstatat fstatfs fstatvfs \
    fsync ftello ftruncate funopen futimens futimes futimesat getaddrinfo getauxval getcwd getdelim getegid \
    getentropy geteuid getexecname getgrgid_r gethostbyname gethostbyname_r gethostname gethrtime getifaddrs \
    getline getloadavg getnameinfo getopt getopt_long getpagesize getpass getpeereid getpeerucred getpid \
    getppid getprogname getprotobynumber getpwnam_r getpwuid getpwuid_r getrandom getrlimit getrusage \
    getservbyname gettid gettimeofday getuid glob gmtime_r gmtime_s if_nametoindex inet_aton inet_ntop \
    inet_pton inotify_init inotify_init1 ioctl ioctlsocket isatty issetugid kevent kill kqueue lchmod lchown \
    link localtime_r localtime_s lockf lseek64 lstat lutimes mach_absolute_time madvise malloc_size \
    malloc_usable_size memalign memfd_create memmem mempcpy memrchr memset_explicit memset_s mkdtemp mkfifo \
    mkostemp mkstemp mlock mmap mmap64 mprotect mremap munmap nanosleep newlocale nl_langinfo open_memstream \
    openat pipe pipe2 pledge poll popen port_create posix_fadvise posix_fallocate posix_madvise \
    posix_memalign posix_spawn ppoll prctl pread preadv pselect pthread_condattr_setclock pthread_set_name_np \
    pthread_setaffinity_np pthread_setname_np putenv pwrite pwritev qsort_r qsort_s rand_r random readlink \
    readpassphrase readv realpath reallocarray recallocarray recvmmsg sched_getaffinity sched_setaffinity \
    sched_yield secure_getenv select sendfile sendmmsg setenv setlocale setproctitle setprogname setrlimit \
    setsid shm_open sigaction signalfd sigprocmask sigsetjmp socketpair splice srandom statfs statvfs statx \
    stpcpy strcasecmp strcasestr strchrnul strerror_r strerror_s stricmp strlcat strlcpy strncasecmp strndup \
    strnicmp strnlen strnstr strptime strsep strsignal strtod_l strtok_r strtok_s strtoll strtonum strtoq \
    strtoull symlink sync_file_range syncfs sysconf sysctl sysctlbyname syslog timegm timeradd timerclear \
    timercmp timerfd_create timerisset timingsafe_bcmp timingsafe_memcmp umask uname unsetenv unveil \
    uselocale usleep utime utimensat utimes vasprintf vfork wait4 waitpid writev";

pub fn is_known(name: &str) -> bool {
    KNOWN.split_whitespace().any(|known| known == name)
}
