# Each robot must be in one of these more often than pose_timeout, or it is held.

VehicleReport[] reports
