"""Keeps the tests on loopback, in a domain of their own."""
import os

os.environ.update(ROS_LOCALHOST_ONLY="1", ROS_AUTOMATIC_DISCOVERY_RANGE="LOCALHOST", ROS_DOMAIN_ID=str(1 + os.getpid() % 99))
# Services reach the Cyclone DDS transport only from this middleware.
os.environ.setdefault("RMW_IMPLEMENTATION", "rmw_cyclonedds_cpp")
