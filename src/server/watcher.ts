// Editors differ in which changes they report, and some report none, so the server looks for itself.
import { statSync } from "node:fs";
import { disk, schemaEntriesOf } from "../project/files.js";

/** Something that was seen on the disk, and the way to see it again. */
interface Look {
  readonly seen: string;
  readonly again: () => string;
}

/** Notes each path that `project/` looks at, missing ones too, to tell when one has changed. */
export class Watcher {
  readonly #looks = new Map<string, Look>();
  #next = this.#looks.values();

  constructor() {
    disk.onAccess = (path, isListed) => {
      const key = `${+isListed}${path}`;
      const again = (): string => (isListed ? listingOf(path) : stampOf(path));
      if (!this.#looks.has(key)) this.#looks.set(key, { seen: again(), again });
    };
  }

  /**
   * Looks at each path again, or at as many as there is time for; the next call goes on from there.
   * If one has changed, it forgets them all.
   */
  findsChange(milliseconds: number): boolean {
    const deadline = performance.now() + milliseconds;
    for (let left = this.#looks.size; left > 0 && performance.now() < deadline; ) {
      const { done, value } = this.#next.next();
      if (done) this.#next = this.#looks.values();
      else if (value.again() === value.seen) left--;
      else {
        this.#looks.clear();
        return true;
      }
    }
    return false;
  }
}

// A folder's own times change whenever an editor saves a file in it.
function stampOf(path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return `${stats?.isFile() ? [stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs] : stats?.ino}`;
  } catch {
    return "out of reach";
  }
}

function listingOf(folder: string): string {
  return schemaEntriesOf(folder)
    .map(({ name }) => name)
    .join("/");
}
