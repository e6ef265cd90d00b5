"use client";
import { useParams } from "next/navigation";
import type { ReactNode } from "react";
import { Page } from "@/app/_ui/page-frame";
import { Empty, Loaded } from "@/app/_ui/states";
import { usePapers } from "../use-papers";
import { ExperimentRunner } from "./experiment-runner";

export default function ExperimentPage(): ReactNode {
  const { id } = useParams<{ id: string }>();
  const query = usePapers();
  const paper = query.data?.papers.find(({ experiments }) => experiments.some((each) => each.id === id));
  const experiment = paper?.experiments.find((each) => each.id === id);
  return (
    <Page
      title={experiment?.title ?? "Experiment"}
      description={paper && `${paper.authors}, ${experiment?.reference}`}
      back={{ href: "/papers", label: "Papers" }}
    >
      <Loaded query={query}>
        {() =>
          experiment ? (
            <ExperimentRunner key={id} experiment={experiment} />
          ) : (
            <Empty title="There is no such experiment">Choose one from the list of papers.</Empty>
          )
        }
      </Loaded>
    </Page>
  );
}
