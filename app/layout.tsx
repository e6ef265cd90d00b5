import type { Metadata } from "next";
import type { ReactNode } from "react";
import { PRELOAD_OVERVIEW } from "./_overview/preload";
import { Providers } from "./_shell/providers";
import { Shell } from "./_shell/shell";
import "./globals.css";

export const metadata: Metadata = { description: "Router buffer advice, from SNMP and flow export" };

// Runs before the first paint, so that a chosen theme never flashes the other.
const APPLY_THEME = `try{document.documentElement.dataset.theme=localStorage.getItem("bufferwise.theme")||"system"}catch{}`;

export default function RootLayout({ children }: { children: ReactNode }): ReactNode {
  return (
    <html lang="en" suppressHydrationWarning>
      <head>
        <script dangerouslySetInnerHTML={{ __html: APPLY_THEME }} />
        <script dangerouslySetInnerHTML={{ __html: PRELOAD_OVERVIEW }} />
      </head>
      <body>
        <Providers>
          <Shell>{children}</Shell>
        </Providers>
      </body>
    </html>
  );
}
