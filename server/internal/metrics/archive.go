package metrics

import (
	"github.com/prometheus/client_golang/prometheus"

	"dopusk/server/archive"
)

func ofArchive(s archive.Stats) []prometheus.Metric {
	decisions := describe("decisions_total", "Decisions made, one for each request of a batch.", "outcome")
	return append(ofCluster(s), []prometheus.Metric{
		prometheus.MustNewConstMetric(decisions, prometheus.CounterValue, float64(s.Allowed), "allow"),
		prometheus.MustNewConstMetric(decisions, prometheus.CounterValue, float64(s.Denied), "deny"),

		counter("scope_cache_hits_total", "Times that a user's scopes were in the cache.", float64(s.ScopeHits)),
		counter("scope_cache_misses_total", "Times that the policy had to work out a user's scopes.", float64(s.ScopeMisses)),
		gauge("scope_cache_entries", "Entries in the scope cache.", float64(s.Scopes)),
		gauge("scope_cache_bytes", "Estimated size of the scope cache.", float64(s.ScopeBytes)),
		histogram("policy_evaluation_seconds", "Time that the policy took to work out a user's scopes.", s.Evaluations),

		prometheus.MustNewConstMetric(describe("revision_info", "The revision of the rules in force.", "revision"), prometheus.GaugeValue, 1, s.Revision),
		gauge("revision_age_seconds", "Time since this process put the revision in force.", s.RevisionAge.Seconds()),
		counter("revisions_refused_total", "Times that new rules were refused.", float64(s.RefusedRevisions)),
		flag("rules_refused", "1 while the newest rules are refused.", s.Error != nil && !s.Stale),
		flag("rules_stale", "1 while the git remote cannot be reached.", s.Stale),

		gauge("cards", "Cards in the catalog.", float64(s.Cards)),
		flag("audit_writable", "0 if the audit log is broken, or the last record could not be written.", s.AuditWritable),
	}...)
}

func ofCluster(s archive.Stats) (all []prometheus.Metric) {
	if s.Cluster == nil {
		return nil
	}
	lag := describe("server_lag_changes", "Changes that a server of the cluster has yet to take in.", "server")
	silence := describe("server_silent_seconds", "Time since a server of the cluster told of itself.", "server")
	for _, server := range s.Cluster.Servers {
		all = append(all, prometheus.MustNewConstMetric(lag, prometheus.GaugeValue, float64(server.Lag), server.Name),
			prometheus.MustNewConstMetric(silence, prometheus.GaugeValue, server.Silent, server.Name))
	}
	return all
}

func describe(name, help string, labels ...string) *prometheus.Desc {
	return prometheus.NewDesc("dopusk_"+name, help, labels, nil)
}

func counter(name, help string, value float64) prometheus.Metric {
	return prometheus.MustNewConstMetric(describe(name, help), prometheus.CounterValue, value)
}

func gauge(name, help string, value float64) prometheus.Metric {
	return prometheus.MustNewConstMetric(describe(name, help), prometheus.GaugeValue, value)
}

func flag(name, help string, set bool) prometheus.Metric {
	if set {
		return gauge(name, help, 1)
	}
	return gauge(name, help, 0)
}

func histogram(name, help string, t archive.Timings) prometheus.Metric {
	buckets := make(map[float64]uint64, len(t.Within))
	for bound, count := range t.Within {
		buckets[bound.Seconds()] = count
	}
	return prometheus.MustNewConstHistogram(describe(name, help), t.Count, t.Total.Seconds(), buckets)
}
