"""From logical gates to a device's own: lowering, resynthesis and scheduling."""
