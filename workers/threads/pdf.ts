export { renderPdf as default } from "@/lib/report/pdf";
