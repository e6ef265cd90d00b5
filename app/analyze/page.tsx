"use client";
import type { ReactNode } from "react";
import { Page } from "@/app/_ui/page-frame";
import { useUrlState } from "@/app/_ui/url-state";
import { PrefixTableCard } from "./prefix-table";
import { Recent } from "./recent";
import { Result } from "./result";
import { UploadForm } from "./upload-form";

export default function AnalyzePage(): ReactNode {
  const [{ id }, update] = useUrlState({ id: "" });
  const open = (chosen: number) => update({ id: String(chosen) });
  return (
    <Page title="Analyze" description="Load, long flows, RTT and a buffer size from files that you already have.">
      <UploadForm onUploaded={open} />
      {/^\d+$/.test(id) && <Result key={id} id={Number(id)} />}
      <div className="columns">
        <Recent openId={Number(id)} />
        <PrefixTableCard />
      </div>
    </Page>
  );
}
