"use client";

import { FileDown } from "lucide-react";
import { useState, type ReactNode } from "react";
import { REPORT_FORMATS } from "@/lib/report/report";
import { apiUrl } from "./api-url";
import { Button, ButtonLink } from "./button";
import { Dialog } from "./dialog";

/** `path` is a report route's, after /api/v1. */
export function ReportButton({ path, query }: { path: string; query?: Record<string, string> }): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <>
      <Button icon={FileDown} onClick={() => setOpen(true)}>
        Report
      </Button>
      {open && (
        <Dialog
          title="Download the report"
          description="Page one is for whoever approves the change. The evidence follows it."
          onClose={() => setOpen(false)}
        >
          <div className="row">
            {REPORT_FORMATS.map((format) => (
              <ButtonLink
                key={format}
                download
                variant={format === "pdf" ? "primary" : "plain"}
                href={apiUrl(path, { ...query, format })}
              >
                {format.toUpperCase()}
              </ButtonLink>
            ))}
          </div>
        </Dialog>
      )}
    </>
  );
}
