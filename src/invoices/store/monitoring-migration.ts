/** `monitoringMinutes` decides whether a late payment counts, so it leaves the options that are only given back. */
export const MONITORING_IN_CHECKOUT = `
  UPDATE invoices.invoice
     SET checkout = (checkout #- '{rest,monitoringMinutes}')
                    || jsonb_build_object('monitoringMinutes', checkout->'rest'->'monitoringMinutes')
   WHERE checkout->'rest' ? 'monitoringMinutes'`
