"use client";
import { QueryClient, QueryClientProvider } from "@tanstack/react-query";
import { useState, type ReactNode } from "react";
import { isRefusal } from "../_ui/api";

// "always": the server may be on loopback or an isolated network, where the browser believes itself offline.
const createClient = (): QueryClient =>
  new QueryClient({
    defaultOptions: {
      queries: { networkMode: "always", staleTime: 2000, retry: (count, error) => count < 1 && !isRefusal(error) },
      mutations: { networkMode: "always" },
    },
  });

export function Providers({ children }: { children: ReactNode }): ReactNode {
  const [client] = useState(createClient);
  return <QueryClientProvider client={client}>{children}</QueryClientProvider>;
}
