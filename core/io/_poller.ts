/** Waits for any number of descriptors on one thread. */
import { libc, O_CLOEXEC, O_NONBLOCK, POLLIN } from "./_libc.ts";

interface Waiter {
  readonly descriptor: number;
  readonly events: number;
  wake(): void;
}

const FOREVER = -1;

const waiters = new Set<Waiter>();
/** A descriptor that interrupts the wait in progress when it is written to. */
let bell: number | undefined;
let isPolling = false;

/** An array of `struct pollfd`. The system answers in the upper half of each second word. */
function pollList(entries: readonly Omit<Waiter, "wake">[]): Int32Array<ArrayBuffer> {
  return new Int32Array(entries.flatMap(({ descriptor, events }) => [descriptor, events]));
}

function ring(): void {
  if (isPolling) libc().write(bell!, BigUint64Array.of(1n), 8n);
}

async function pollAll(): Promise<void> {
  isPolling = true;
  bell ??= libc().eventfd(0, O_NONBLOCK | O_CLOEXEC);
  while (waiters.size > 0) {
    const polled = [...waiters];
    const list = pollList([...polled, { descriptor: bell, events: POLLIN }]);
    await libc().pollOnThread(list, BigInt(polled.length + 1), FOREVER);
    libc().read(bell, new Uint8Array(8), 8n);
    for (const [index, waiter] of polled.entries()) {
      if (list[index * 2 + 1] >>> 16 !== 0 && waiters.delete(waiter)) waiter.wake();
    }
  }
  isPolling = false;
}

/** Whether one of `events` has come, or the other end has been closed. */
export function isReady(descriptor: number, events: number): boolean {
  return libc().poll(pollList([{ descriptor, events }]), 1n, 0) > 0;
}

export function whenReady(descriptor: number, events: number): Promise<void> {
  return new Promise((wake) => {
    waiters.add({ descriptor, events, wake });
    if (isPolling) ring();
    else pollAll();
  });
}

/** Ends the waits for a descriptor that is about to be closed. */
export function stopWaiting(descriptor: number): void {
  for (const waiter of waiters) {
    if (waiter.descriptor !== descriptor) continue;
    waiters.delete(waiter);
    waiter.wake();
    ring();
  }
}
