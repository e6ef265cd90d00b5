"use client";
import { useQuery } from "@tanstack/react-query";
import { Play } from "lucide-react";
import { useState, type ReactNode } from "react";
import { Figures, Headline, Sentences, SimulatedBadge } from "@/app/_advice/decision";
import { Situations, TradeOff, Unknowns } from "@/app/_advice/evidence";
import { RulesTable } from "@/app/_advice/rules-table";
import { useAdviceJob } from "@/app/_advice/use-advice-job";
import { api } from "@/app/_ui/api";
import { Button } from "@/app/_ui/button";
import { Card } from "@/app/_ui/card";
import { useSession } from "@/app/_ui/session";
import { Failure, Loaded } from "@/app/_ui/states";
import type { Sizing, StatedLink } from "@/lib/advice/stated-link";
import { describeObjectives } from "@/lib/advice/wording";

export function Result({ link }: { link: StatedLink }): ReactNode {
  const query = useQuery<Sizing>({
    queryKey: ["/sizing", link],
    queryFn: ({ signal }) => api("/sizing", { body: link, signal }),
    placeholderData: (last) => last,
  });
  const job = useAdviceJob("/sizing/simulations");
  const [submitted, setSubmitted] = useState("");
  const isSubmitted = submitted === JSON.stringify(link);
  const maySimulate = useSession().can("operator");
  function simulate(): void {
    setSubmitted(JSON.stringify(link));
    job.start(link);
  }
  return (
    <Loaded query={query}>
      {(sizing) => {
        const advice = (isSubmitted && !job.busy && !job.error && job.advice) || sizing.advice;
        const actions = (
          <>
            <SimulatedBadge simulated={advice.simulated} />
            {maySimulate && !advice.simulated && (
              <Button variant="primary" icon={Play} busy={isSubmitted && job.busy} onClick={simulate}>
                Check by simulation
              </Button>
            )}
          </>
        );
        return (
          <>
            <Card
              title="Recommendation"
              description={`For ${describeObjectives(advice.objectives)}.`}
              actions={actions}
            >
              <Failure error={isSubmitted ? job.error : null} />
              {advice.verdict !== "not-enough-evidence" && <Headline>{advice.headline}</Headline>}
              <Figures advice={advice} />
              <Sentences sentences={advice.reasons} />
              <TradeOff advice={advice} />
              <Situations advice={advice} />
              <Unknowns advice={advice} />
            </Card>
            <Card title="Sizing rules" description="Open a rule for its formula, inputs and source." flush>
              <RulesTable rules={sizing.rules} advice={advice} />
            </Card>
          </>
        );
      }}
    </Loaded>
  );
}
