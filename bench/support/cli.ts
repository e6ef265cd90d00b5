import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";

export const BIN = fileURLToPath(new URL("../../bin/bufferwise.js", import.meta.url));

export function bufferwise(...args: string[]) {
  return new Promise<{ status: number; stdout: string; stderr: string }>((resolve) => {
    execFile(process.execPath, [BIN, ...args], { maxBuffer: 2 ** 28 }, (error, stdout, stderr) =>
      resolve({ status: error ? Number(error.code ?? 1) : 0, stdout, stderr }),
    );
  });
}

export async function bufferwiseJson(...args: string[]) {
  const { status, stdout, stderr } = await bufferwise(...args, "--json");
  if (status !== 0) throw new Error(`bufferwise ${args.join(" ")} exited with ${status}: ${stderr}`);
  return JSON.parse(stdout);
}
