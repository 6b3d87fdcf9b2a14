/** The sequence behind `$Random`: Mulberry32, cut to the positive integers below 2^31. */
export class Random {
  private state = 1;

  seed(value: number): void {
    this.state = value | 0;
  }

  readonly next = (): number => {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 1) || 1;
  };
}
