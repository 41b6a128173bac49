// Removes the last build, so that a deleted source file leaves nothing behind.
import { rmSync } from "node:fs";

for (const folder of ["build", "dist"]) rmSync(folder, { recursive: true, force: true });
