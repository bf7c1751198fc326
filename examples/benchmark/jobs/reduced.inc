include   jobs/large.inc
comm_modify mode multi reduce/multi
