/**
 * Resolves after some milliseconds, and does not keep the process alive. V8 keeps the time: the first
 * `setTimeout` of a process takes 6 ms to load the runtime's timers, and the first `AbortSignal` 1 ms.
 */
export async function delay(milliseconds: number): Promise<void> {
  await Atomics.waitAsync(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds).value;
}
