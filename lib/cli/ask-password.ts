import { createInterface } from "node:readline";
import { Writable } from "node:stream";
import { Problem } from "@/lib/base/errors";

/** From the terminal, twice and unseen; or the first line of standard input. Never a flag, which `ps` would show. */
export async function askPassword(): Promise<string> {
  const terminal = process.stdin.isTTY;
  const unseen = new Writable({ write: (_chunk, _encoding, done) => done() });
  const reader = createInterface({ input: process.stdin, output: unseen, terminal, historySize: 0 });
  const lines = reader[Symbol.asyncIterator]();
  async function ask(prompt: string): Promise<string> {
    if (terminal) process.stderr.write(prompt);
    const line = await lines.next();
    if (terminal) process.stderr.write("\n");
    if (line.done) throw new Problem("No password was given. Type it when asked, or pipe it to standard input.");
    return line.value;
  }
  try {
    const password = await ask("Password (at least 12 characters): ");
    if (terminal && password !== (await ask("Again: "))) throw new Problem("The two passwords differ.");
    return password;
  } finally {
    reader.close();
  }
}
