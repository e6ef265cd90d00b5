import { PLATFORMS, type Platform } from "@/lib/telemetry/platform";
import { arista } from "./platforms/arista";
import { huawei } from "./platforms/huawei";
import { ios } from "./platforms/ios";
import { iosXe } from "./platforms/ios-xe";
import { iosXr } from "./platforms/ios-xr";
import { junos } from "./platforms/junos";
import { linux } from "./platforms/linux";
import { mikrotik } from "./platforms/mikrotik";
import { nokia } from "./platforms/nokia";
import { nxOs } from "./platforms/nx-os";
import { sonic } from "./platforms/sonic";
import type { Command, Vendor } from "./vendor";

export const VENDORS: Record<Platform, Vendor> = {
  ios,
  "ios-xe": iosXe,
  "ios-xr": iosXr,
  "nx-os": nxOs,
  junos,
  arista,
  nokia,
  huawei,
  mikrotik,
  linux,
  sonic,
};

export const PLATFORM_NAMES = Object.fromEntries(PLATFORMS.map((id) => [id, VENDORS[id].name])) as Record<
  Platform,
  string
>;

/** Text to paste. A comment marks where unconfirmed syntax begins and ends, so that the mark travels with the commands. */
export function commandText(platform: Platform, commands: Command[]): string {
  const mark = VENDORS[platform].commentMark;
  return commands
    .flatMap(({ text, confirmed }, index) => {
      if (confirmed === (commands[index - 1]?.confirmed ?? true)) return [text];
      return [
        confirmed
          ? `${mark} end of unconfirmed syntax`
          : `${mark} UNCONFIRMED syntax follows: check it in the manual of your release`,
        text,
      ];
    })
    .join("\n");
}
