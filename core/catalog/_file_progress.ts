/** What `--progress` shows of a list of files: a bar on a terminal, or else a line for each. */
import { warn } from "../messages/mod.ts";
import { Progress } from "../messages/progress.ts";
import type { StoredFile } from "./_datastore.ts";

export class FileProgress {
  private readonly bar?: Progress;
  private finished = 0;
  private bytesDone = 0;

  constructor(private readonly files: readonly StoredFile[], private readonly isShown: boolean) {
    if (isShown && Deno.stderr.isTerminal()) {
      this.bar = new Progress(() => files.reduce((sum, { size }) => sum + size, 0));
    }
  }

  get hasBar(): boolean {
    return this.bar !== undefined;
  }

  add({ path, size }: StoredFile): void {
    this.finished++;
    this.bytesDone += size;
    if (this.bar !== undefined) this.bar.update(this.bytesDone);
    else if (this.isShown) warn(`${this.finished} of ${this.files.length}: ${path}`);
  }

  finish(): void {
    this.bar?.finish();
  }
}
