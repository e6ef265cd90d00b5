"use client";
import { useQueryClient } from "@tanstack/react-query";
import { Unplug } from "lucide-react";
import { useEffect, type ReactNode } from "react";
import { useSessionQuery } from "../_ui/session";
import { useTime } from "../_ui/time";
import styles from "./shell.module.css";

const HEARTBEAT_MS = 5000;

export function ServerBanner(): ReactNode {
  const { isError, dataUpdatedAt } = useSessionQuery(HEARTBEAT_MS);
  const client = useQueryClient();
  const time = useTime();
  useEffect(() => {
    // Whatever failed in the meantime is asked for again as soon as the server is back.
    if (isError) return () => void client.invalidateQueries();
  }, [isError, client]);
  if (!isError) return null;
  return (
    <p role="alert" className={`${styles.banner} ${styles.pinned}`} data-tone="danger">
      <Unplug size={16} />
      <span>
        <strong>Bufferwise is not answering.</strong>{" "}
        {dataUpdatedAt > 0 && `What you see is from ${time.dateTime(dataUpdatedAt)}. `}
        This page keeps trying; check that the server is running.
      </span>
    </p>
  );
}
