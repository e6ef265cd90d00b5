/** Shows how far `work` is, on a terminal only, and wipes the line after it. */
export async function withProgressLine<Result>(
  activity: string,
  work: (onProgress: (share: number) => void) => Result | Promise<Result>,
): Promise<Result> {
  let shown = "";
  try {
    return await work((share) => {
      const line = `${activity}: ${Math.floor(share * 100)} %`;
      if (process.stderr.isTTY && line !== shown) process.stderr.write(`\r${(shown = line)}`);
    });
  } finally {
    if (shown) process.stderr.write(`\r${" ".repeat(shown.length)}\r`);
  }
}
