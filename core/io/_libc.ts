/**
 * The system calls that the runtime lacks, for pipes, drafts and pages. It waits for a pipe on one of
 * a few threads, so a few dozen silent pipes would stop all others, and it cannot tell whether a
 * read would wait.
 */

const SIGNATURES = {
  open: { parameters: ["buffer", "i32"], result: "i32" },
  create: { name: "open", parameters: ["buffer", "i32", "u32"], result: "i32" },
  linkat: { parameters: ["i32", "buffer", "i32", "buffer", "i32"], result: "i32" },
  listxattr: { parameters: ["buffer", "buffer", "usize"], result: "isize" },
  close: { parameters: ["i32"], result: "i32" },
  read: { parameters: ["i32", "buffer", "usize"], result: "isize" },
  write: { parameters: ["i32", "buffer", "usize"], result: "isize" },
  fcntl: { parameters: ["i32", "i32", "i32"], result: "i32" },
  eventfd: { parameters: ["u32", "i32"], result: "i32" },
  poll: { parameters: ["buffer", "usize", "i32"], result: "i32" },
  pollOnThread: {
    name: "poll",
    parameters: ["buffer", "usize", "i32"],
    result: "i32",
    nonblocking: true,
  },
  madvise: { parameters: ["usize", "usize", "i32"], result: "i32" },
  strerror: { parameters: ["i32"], result: "pointer" },
  errorAddress: { name: "__errno_location", parameters: [], result: "pointer" },
} as const;

export const HAS_LIBC = Deno.build.os === "linux";

export const O_RDONLY = 0;
export const O_WRONLY = 1;
export const O_NONBLOCK = 0x800;
export const O_CLOEXEC = 0x80000;
export const F_SETPIPE_SZ = 1031;
export const POLLIN = 1;
export const POLLOUT = 4;
export const Errno = { interrupted: 4, noReader: 6, wouldWait: 11, brokenPipe: 32 } as const;

let loaded: Deno.DynamicLibrary<typeof SIGNATURES>["symbols"] | undefined;
let errorNumber: Deno.UnsafePointerView;

/** The C library, which the runtime itself is linked with. Loading it takes about 1 ms. */
export function libc(): NonNullable<typeof loaded> {
  if (loaded === undefined) {
    loaded = Deno.dlopen("libc.so.6", SIGNATURES).symbols;
    errorNumber = new Deno.UnsafePointerView(loaded.errorAddress()!);
  }
  return loaded;
}

/** Throws the failure of the last call, unless it is one of those to try again after. */
export function throwUnless(...passing: number[]): void {
  const code = errorNumber.getInt32();
  if (passing.includes(code)) return;
  const cause = Deno.UnsafePointerView.getCString(libc().strerror(code)!);
  throw code === Errno.brokenPipe ? new Deno.errors.BrokenPipe(cause) : new Error(cause);
}
