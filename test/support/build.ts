import { execFileSync } from "node:child_process";

/**
 * Tests start the built command line and workers. The pages take far longer, so they are left to `npm test`, which
 * builds them first, or else to the first `startApp` that needs them, while any other waits.
 */
export default function build() {
  execFileSync(process.execPath, ["scripts/build.js", "node"], { stdio: "inherit" });
}
