import { execFileSync } from "node:child_process";
import { packageRoot } from "../../lib/base/package-root";

/**
 * Tests and benchmarks need the built command line, workers and simulator core. The pages take far longer, so they are
 * left to `npm test`, which builds them first, or else to the first `startApp` that needs them, while any other waits.
 */
export default function build() {
  execFileSync(process.execPath, ["scripts/build.js", "node"], { cwd: packageRoot(), stdio: "inherit" });
}
