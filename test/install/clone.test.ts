import { execFile, spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { promisify } from "node:util";
import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { packageRoot } from "@/lib/base/package-root";

let clone: string;

function write(path: string, text: string) {
  mkdirSync(dirname(join(clone, path)), { recursive: true });
  writeFileSync(join(clone, path), text, { mode: 0o755 });
}

const read = (path: string) => (existsSync(join(clone, path)) ? readFileSync(join(clone, path), "utf8") : "");

function node(args: string[], variables: Record<string, string> = {}) {
  const env = { PATH: [join(clone, "fake"), process.env.PATH].join(delimiter), ...variables } as NodeJS.ProcessEnv;
  return spawnSync(process.execPath, args, { cwd: clone, env, encoding: "utf8" });
}

const SQLITE = "node_modules/better-sqlite3/index.js";

/** A clone with the real scripts, a lock file of two packages, and an npm that only notes what it is asked. */
beforeEach(() => {
  clone = realpathSync(mkdtempSync(join(tmpdir(), "bufferwise clone-")));
  cpSync(join(packageRoot(), "scripts"), join(clone, "scripts"), { recursive: true });
  write("package.json", JSON.stringify({ type: "module", engines: { node: ">=20.9" } }));
  const packages = {
    "node_modules/better-sqlite3": { version: "1.0.0" },
    "node_modules/esbuild": { version: "1.0.0", dev: true },
  };
  write("package-lock.json", JSON.stringify({ packages }));
  write("node_modules/better-sqlite3/package.json", '{"version":"1.0.0"}');
  write(SQLITE, "module.exports = class {};");
  write("fake/npm", '#!/bin/sh\necho "$*" | tee -a asked\n');
});
afterEach(() => rmSync(clone, { recursive: true }));

function pretendBuilt() {
  for (const folder of ["dist", ".next"]) mkdirSync(join(clone, folder));
  const script = `import { markBuilt, sourcesHash } from "./scripts/stamps.js";
    for (const step of ["node", "web"]) markBuilt(step, sourcesHash(step));`;
  expect(node(["--input-type=module", "-e", script]).status).toBe(0);
}

describe("a clone without its development packages", () => {
  test("serves as it is once built, but installs them to test", () => {
    pretendBuilt();
    expect(node(["scripts/ready.js", "--to-serve"]).status).toBe(0);
    expect(read("asked")).toBe("");
    expect(node(["scripts/ready.js"]).stdout).toBe("");
    expect(read("asked")).toMatch(/^ci --include=dev/);
  });

  test("installs them to serve once a source has changed", () => {
    pretendBuilt();
    write("app/page.tsx", "");
    node(["scripts/ready.js", "--to-serve"]);
    expect(read("asked")).toMatch(/^ci --include=dev/);
  });

  test("lets `npm ci --omit=dev` pass with a hint, but is never packed unbuilt", () => {
    const prepare = (command: string, from: string) =>
      node(["scripts/build.js"], { npm_lifecycle_event: "prepare", npm_command: command, INIT_CWD: from });
    expect(prepare("ci", clone)).toMatchObject({ status: 0, stdout: "", stderr: expect.stringContaining("npm start") });
    expect(prepare("pack", clone).status).toBe(1);
    expect(prepare("install", tmpdir()).status).toBe(1);
  });
});

describe("a SQLite addon that does not load", () => {
  beforeEach(() => {
    pretendBuilt();
    write(SQLITE, "throw new Error('no bindings');");
  });

  test("is rebuilt", () => {
    write(
      "fake/npm",
      `#!/bin/sh\n[ "$*" = "rebuild better-sqlite3" ] && echo "module.exports = class {};" > ${SQLITE}`,
    );
    expect(node(["scripts/ready.js", "--to-serve"]).status).toBe(0);
  });

  test("gets the command to run where npm is set to run no scripts", () => {
    const { status, stderr } = node(["scripts/ready.js", "--to-serve"]);
    expect(status).toBe(1);
    expect(stderr).toContain("npm rebuild better-sqlite3 --no-ignore-scripts");
  });
});

test("too old a Node is named before anything is installed", () => {
  write("package.json", JSON.stringify({ type: "module", engines: { node: ">=100.1" } }));
  expect(node(["scripts/ready.js"])).toMatchObject({ status: 1, stderr: expect.stringContaining("needs Node 100.1") });
  expect(read("asked")).toBe("");
});

describe("the build lock", () => {
  const BUILD = `import { appendFileSync } from "node:fs";
    import { lockBuild } from "./scripts/build-lock.js";
    await lockBuild();
    appendFileSync("turns", "(");
    setTimeout(() => appendFileSync("turns", ")"), 300);`;
  const build = () => promisify(execFile)(process.execPath, ["--input-type=module", "-e", BUILD], { cwd: clone });

  test("makes builds take turns", async () => {
    await Promise.all([build(), build(), build()]);
    expect(read("turns")).toBe("()()()");
    expect(existsSync(join(clone, ".build-lock"))).toBe(false);
  });

  test("is taken over from a build that was killed", async () => {
    write(".build-lock", String(node(["-e", ""]).pid));
    await build();
    expect(read("turns")).toBe("()");
  });
});
