/** Lets any number of requests read a database, or one change it. They are let in as they came. */
export class Lock {
  private holders = 0;
  private isExclusive = false;
  private readonly queue: { exclusive: boolean; admit(): void }[] = [];
  private contention = Promise.withResolvers<void>();

  get isIdle(): boolean {
    return this.holders === 0;
  }

  /** Resolves as soon as a request is waiting. A holder must not wait for its client past that. */
  get contended(): Promise<void> {
    return this.contention.promise;
  }

  async hold<Result>(exclusive: boolean, work: () => Result | Promise<Result>): Promise<Result> {
    if (this.queue.length === 0 && this.admits(exclusive)) {
      this.enter(exclusive);
    } else {
      this.contention.resolve();
      await new Promise<void>((admit) => this.queue.push({ exclusive, admit }));
    }
    try {
      return await work();
    } finally {
      this.leave();
    }
  }

  private admits(exclusive: boolean): boolean {
    return this.holders === 0 || (!exclusive && !this.isExclusive);
  }

  private enter(exclusive: boolean): void {
    this.holders++;
    this.isExclusive = exclusive;
  }

  private leave(): void {
    this.holders--;
    if (this.queue.length === 0) return;
    while (this.queue.length > 0 && this.admits(this.queue[0].exclusive)) {
      const { exclusive, admit } = this.queue.shift()!;
      this.enter(exclusive);
      admit();
    }
    if (this.queue.length === 0) this.contention = Promise.withResolvers();
  }
}
