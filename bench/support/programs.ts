import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

const FOLDERS = [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin", "/sbin"];

export const findProgram = (name: string) => FOLDERS.map((folder) => join(folder, name)).find(existsSync);
