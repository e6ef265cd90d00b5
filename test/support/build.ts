import { execFileSync } from "node:child_process";

/** Tests start the built command line and workers. */
export default function build() {
  execFileSync(process.execPath, ["scripts/build.js", "node"], { stdio: "inherit" });
}
