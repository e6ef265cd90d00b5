import { readFileSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "./package-root";

let simulator: WebAssembly.Module | undefined;

/** The built form of lib/sim/core, compiled once for each thread. */
export const simulatorModule = (): WebAssembly.Module =>
  (simulator ??= new WebAssembly.Module(readFileSync(join(packageRoot(), "dist", "simulator.wasm"))));
